//! Lights, views and fogs, whose commands all come from a table of fields, and the life of every
//! kind of object.

mod fields;
mod life;

pub(crate) use fields::{Field, Fields};
use pappus_scene::draw::MAX_VIEWED;
use pappus_scene::{Aiming, Fog, Light, Scene, View, Volume};
use pappus_world::prelude::*;

use crate::select::{self, Rows};

/// Something that the scene keeps by id.
pub(crate) trait SceneObject: Object + Clone + Default + 'static {
    const WORD: &'static str;

    fn all(scene: &mut Scene) -> &mut Store<Self>;

    /// Refuses it if, as object `id`, it would make the scene too large.
    fn check(&self, _: &Scene, _id: Id) -> Result<()> {
        Ok(())
    }
}

impl SceneObject for Volume {
    const WORD: &'static str = "vol";

    fn all(scene: &mut Scene) -> &mut Store<Self> {
        &mut scene.volumes
    }
}

impl SceneObject for Light {
    const WORD: &'static str = "light";

    fn all(scene: &mut Scene) -> &mut Store<Self> {
        &mut scene.lights
    }
}

impl SceneObject for View {
    const WORD: &'static str = "view";

    fn all(scene: &mut Scene) -> &mut Store<Self> {
        &mut scene.views
    }

    fn check(&self, scene: &Scene, id: Id) -> Result<()> {
        check_viewed(scene, id, self.volumes.len())
    }
}

impl SceneObject for Fog {
    const WORD: &'static str = "fog";

    fn all(scene: &mut Scene) -> &mut Store<Self> {
        &mut scene.fogs
    }
}

fn insert<T: SceneObject>(scene: &mut Scene, id: Id, object: T) -> Result<()> {
    object.check(scene, id)?;
    T::all(scene).put(id, object)?;
    Ok(())
}

/// Joins what `read` gives for each object that exists.
fn read<T: SceneObject, R: Into<Value>>(
    world: &mut World,
    id: Arg,
    read: impl Fn(&T) -> R,
) -> Result<Value> {
    let all = T::all(&mut world.scene);
    select::join(select::ids(all, id)?.iter().filter_map(|id| all.get(id)).map(read))
}

/// Changes each object, given its place in the list.
fn edit<T: SceneObject>(
    world: &mut World,
    id: Arg,
    mut edit: impl FnMut(&mut T, usize, usize) -> Result<()>,
) -> Result<()> {
    let all = T::all(&mut world.scene);
    let ids = select::existing(all, id)?;
    ids.iter()
        .enumerate()
        .try_for_each(|(n, id)| all.get_mut(id).map_or(Ok(()), |object| edit(object, n, ids.len())))
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form(format!("light(id) [type(kind)] {}", options::<Light>()))
        .summary(
            "Makes a light, by default a white point at -750,-500,-1000 like light 1. With `aim`, \
             `axis` or `foc` it is a spot.",
        )
        .example("light(2)eye(0,-200)col(1,.5,0); $eye light(2);", "0 -200 0")
        .run_list(|world, args| {
            let mut light = configured(Light::default(), &args[2..])?;
            light.aiming = args[1].optional(aiming)?.unwrap_or(light.aiming);
            select::new_ids(args[0])?
                .into_iter()
                .try_for_each(|id| insert(&mut world.scene, id, light.clone()))
        });
    registry
        .form(format!("view(id) [type(kind)] [vol(ids)] {}", options::<View>()))
        .summary(
            "Makes a view if there is none of that id, changes what the options name, and makes \
             it the current one. `yes view` draws every active view instead.",
        )
        .example("view(2)eye(500,0,0); $eye;", "500 0 0")
        .run_list(|world, args| {
            select::new_ids(args[0])?.into_iter().try_for_each(|id| {
                let mut view = configured(
                    world.scene.views.get(&id).cloned().unwrap_or_default(),
                    &args[3..],
                )?;
                view.aiming = args[1].optional(view_aiming)?.unwrap_or(view.aiming);
                if args[2].is_present() {
                    view.volumes = viewed(&world.scene, id, args[2])?;
                }
                match world.scene.views.get_mut(&id) {
                    Some(old) => *old = View { serial: std::mem::take(&mut old.serial), ..view },
                    None => insert(&mut world.scene, id, view)?,
                }
                world.scene.current_view = id;
                Ok(())
            })
        });
    registry
        .form(format!("fog(id) {}", options::<Fog>()))
        .summary("Makes a fog. Under `yes fog`, the first active one is drawn.")
        .example("fog(1)col(.5,.6,.7)dist(500,3000); $dist fog(1);", "500 3000")
        .run_list(|world, args| {
            let fog = configured(Fog::default(), &args[1..])?;
            select::new_ids(args[0])?
                .into_iter()
                .try_for_each(|id| insert(&mut world.scene, id, fog.clone()))
        });
    properties::<Light>(registry);
    properties::<View>(registry);
    properties::<Fog>(registry);
    current_view(registry);
    kinds(registry);
    life::install(registry);
}

fn options<T: Fields>() -> String {
    let options = T::FIELDS.iter().map(|field| format!("[{}({})]", field.word, field.parameters));
    options.collect::<Vec<_>>().join(" ")
}

fn configured<T: Fields>(mut object: T, options: &[Arg]) -> Result<T> {
    for (field, &option) in T::FIELDS.iter().zip(options).filter(|(_, option)| option.is_present())
    {
        field.assign(&mut object, Rows::new(option, field.width(), 1)?.get(0))?;
    }
    Ok(object)
}

fn properties<T: Fields>(registry: &mut Registry) {
    for field in T::FIELDS {
        let (word, kind) = (field.word, T::WORD);
        let sample = ["1", "0", "1", "1"][..field.width()].join(",");
        registry
            .form(format!("{word} {kind}(id?)"))
            .summary(field.summary)
            .example(
                format!("{kind}(2); {word} {kind}(2)={sample}; ${word} {kind}(2);"),
                sample.replace(',', " "),
            )
            .run(|world, [id]| {
                let default_field = world.scene.default_field;
                read(world, id, |object| (field.get)(object, default_field))
            })
            .set(|world, [id], value| {
                edit(world, id, |object, n, count| {
                    field.assign(object, Rows::new(value, field.width(), count)?.get(n))
                })
            });
    }
}

fn current_view(registry: &mut Registry) {
    let fields =
        || View::FIELDS.iter().filter(|field| ["eye", "aim", "foc", "roll"].contains(&field.word));
    for field in fields() {
        let (word, sample) = (field.word, ["1", "2", "3"][..field.width()].join(","));
        registry
            .form(format!("{word}({}?)", field.parameters))
            .summary(format!("Sets the current view's `{word}`, or without numbers reads it."))
            .example(format!("{word}({sample}); ${word};"), sample.replace(',', " "))
            .run(|world, [value]| match value.given() {
                Some(value) => field
                    .assign(world.scene.view_mut(), Rows::new(value, field.width(), 1)?.get(0))
                    .map(Value::from),
                None => Ok((field.get)(&world.scene.view(), world.scene.default_field)),
            });
    }
    registry
        .form("ini eye|aim|foc|roll")
        .summary("Gives the current view's `eye`, `aim`, `foc` or `roll` its first value again.")
        .example("eye(1,2,3); ini eye; $eye;", "0 0 -896")
        .run(|world, [word]| {
            let (view, first) = (world.scene.view_mut(), View::default());
            match word.choice() {
                Some(0) => view.eye = first.eye,
                Some(1) => view.aim = first.aim,
                Some(2) => view.field = first.field,
                _ => view.roll = first.roll,
            }
            Ok(())
        });
    registry
        .form("vol view(id?)")
        .summary("The volumes that a view shows; `NIL`, as at first, for all.")
        .example("vol view(1)=2,3; $vol view(1);", "2 3")
        .run(|world, [id]| {
            read(world, id, |view: &View| view.volumes.iter().copied().collect::<Value>())
        })
        .set(|world, [id], ids| {
            for id in select::existing(&world.scene.views, id)? {
                let volumes = viewed(&world.scene, id, ids)?;
                world.scene.views.entry(id).or_default().volumes = volumes;
            }
            Ok(())
        });
}

/// The volumes that view `id` is to show.
fn viewed(scene: &Scene, id: Id, volumes: Arg) -> Result<Vec<Id>> {
    let volumes = select::listed(volumes)?.to_vec();
    check_viewed(scene, id, volumes.len()).map(|()| volumes)
}

fn check_viewed(scene: &Scene, id: Id, count: usize) -> Result<()> {
    let others = scene.views.iter().filter(|(other, _)| **other != id);
    if count > 0 && count + others.map(|(_, view)| view.volumes.len()).sum::<usize>() > MAX_VIEWED {
        return Err(Error::limit("volumes listed by all views", MAX_VIEWED));
    }
    Ok(())
}

const KINDS: [(&str, Aiming); 4] = [
    ("poi", Aiming::None),
    ("aim", Aiming::Point),
    ("axis", Aiming::Direction),
    ("eye", Aiming::Camera),
];

fn aiming(kind: Arg) -> Result<Aiming> {
    let name = kind.text()?;
    let found = KINDS.iter().find(|(word, _)| word.eq_ignore_ascii_case(name.trim()));
    found
        .map(|&(_, aiming)| aiming)
        .ok_or_else(|| kind.expected(r#""poi", "aim", "axis" or "eye""#))
}

fn view_aiming(kind: Arg) -> Result<Aiming> {
    let known =
        aiming(kind).ok().filter(|aiming| matches!(aiming, Aiming::Point | Aiming::Direction));
    known.ok_or_else(|| kind.expected(r#""aim" or "axis""#))
}

fn kinds(registry: &mut Registry) {
    let name = |aiming: Aiming| KINDS.iter().find(|kind| kind.1 == aiming).map(|kind| kind.0);
    registry
        .form("type light(id?)")
        .summary(concat!(
            r#""poi" for a point, "aim" for a spot towards a point, "axis" for a spot along "#,
            r#"a direction, or "eye" for a light that rides on the camera."#
        ))
        .example(r#"type light(1)="eye"; $type light(1);"#, "eye")
        .run(move |world, [id]| read(world, id, |light: &Light| name(light.aiming)))
        .set(|world, [id], kind| {
            edit(world, id, |light: &mut Light, _, _| aiming(kind).map(|kind| light.aiming = kind))
        });
    registry
        .form("type view(id?)")
        .summary(concat!(
            r#""aim", as at first, for a view that faces its aim with `axis` down the "#,
            r#"screen; "axis" for one that faces along its axis."#
        ))
        .example("$type view(1);", "aim")
        .run(move |world, [id]| read(world, id, |view: &View| name(view.aiming)))
        .set(|world, [id], kind| {
            edit(world, id, |view: &mut View, _, _| {
                view_aiming(kind).map(|kind| view.aiming = kind)
            })
        });
}
