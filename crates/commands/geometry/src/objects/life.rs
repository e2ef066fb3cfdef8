//! Counting, listing, switching, copying and removing objects.

use pappus_scene::{Fog, Kind, Light, Scene, Validation, View, Volume};
use pappus_world::prelude::*;

use super::{Fields, SceneObject, edit, insert, read};
use crate::select::{self, Rows};

pub(super) fn install(registry: &mut Registry) {
    common::<Volume>(
        registry,
        "cube(2,5);",
        "2 5",
        describe_volume,
        "vol 2: 8 points, 6 facets, CG 0 0 0, col 1 1 1, illum 1 1 0 0 0",
    );
    common::<Light>(
        registry,
        "light(2);",
        "1 2",
        describe::<Light>,
        "light 2: eye -750 -500 -1000, col 1 1 1, ambiance 0 0 0, coe 0, axis 0 1 0, aim 0 0 0, \
         foc 1, roll 0, law 0, ext 0 0",
    );
    common::<View>(
        registry,
        "view(2);",
        "1 2",
        describe::<View>,
        "view 2: eye 0 0 -896, aim 0 0 0, axis 0 1 0, foc 1, roll 0, win 0 0 1 1",
    );
    common::<Fog>(
        registry,
        "fog(2,5);",
        "2 5",
        describe::<Fog>,
        "fog 2: col 1 1 1, dist 0 2000, coe 1",
    );
    switchable::<Light>(registry, |light| &mut light.active);
    switchable::<View>(registry, |view| &mut view.active);
    switchable::<Fog>(registry, |fog| &mut fog.active);
    registry
        .form("validate vol(id?)")
        .summary(
            "1: active. 0: off. -1: off, with its followers. -2 and -3: as 0 and -1, but its \
             motifs are drawn. -4: without dynamics. -5: active but not drawn. `NIL` if there is \
             no such volume.",
        )
        .example("cube(1); validate vol(1)=-5; $validate vol(1,2);", "-5")
        .run(|world, [id]| read(world, id, |volume: &Volume| volume.validation.code()))
        .set(|world, [id], value| {
            select::assign(world, id, (value, 1), |volume, row| {
                let state = Validation::from_code(value.whole(row[0])?);
                volume.validation = state.ok_or_else(|| value.expected("a number from -5 to 1"))?;
                Ok(())
            })
        });
}

fn common<T: SceneObject>(
    registry: &mut Registry,
    setup: &str,
    numbers: &'static str,
    describe: fn(&T, f64) -> String,
    description: &'static str,
) {
    let (word, noun) = (T::WORD, T::NOUN);
    registry
        .form(format!("number {word}"))
        .summary(format!("The ids of all {noun}s, in rising order."))
        .example(format!("{setup} $number {word};"), numbers)
        .run(|world, []| Ok(T::all(&mut world.scene).keys().copied().collect::<Value>()));
    registry
        .form(format!("dim {word}"))
        .summary(format!("How many {noun}s there are."))
        .example(format!("{setup} $dim {word};"), "2")
        .run(|world, []| Ok(T::all(&mut world.scene).len()));
    registry
        .form(format!("rem {word}(id?)"))
        .summary(format!("Removes {noun}s. One that does not exist is passed over."))
        .example(format!("{setup} rem {word}(2); $dim {word};"), "1")
        .run(|world, [id]| {
            let all = T::all(&mut world.scene);
            select::ids(all, id)?.iter().for_each(|id| drop(all.remove(id)));
            choose_view(&mut world.scene);
            Ok(())
        });
    let at_first = T::all(&mut Scene::default()).len();
    registry
        .form(format!("ini {word}"))
        .summary(format!("Leaves only the {noun}s that a program starts with."))
        .example(format!("{setup} ini {word}; $dim {word};"), at_first.to_string())
        .run(|world, []| {
            std::mem::swap(T::all(&mut world.scene), T::all(&mut Scene::default()));
            choose_view(&mut world.scene);
            Ok(())
        });
    registry
        .form(format!("edit {word}(id?)"))
        .summary(format!("Prints a line about each {noun}."))
        .example(format!("{setup} edit {word}(2);"), description)
        .run(move |world, [id]| {
            let default_field = world.scene.default_field;
            for id in select::ids(T::all(&mut world.scene), id)? {
                if let Some(text) =
                    T::all(&mut world.scene).get(&id).map(|o| describe(o, default_field))
                {
                    world.say_line(format!("{word} {id}: {text}"))?;
                }
            }
            Ok(())
        });
}

fn switchable<T: SceneObject>(registry: &mut Registry, active: fn(&mut T) -> &mut bool) {
    let word = T::WORD;
    registry
        .form(format!("validate {word}(id?)"))
        .summary(format!(
            "1 for a {word} that is active, 0 for one that is not, `NIL` if there is none."
        ))
        .example(format!("{word}(2); validate {word}(2)=0; $validate {word}(2);"), "0")
        .run(move |world, [id]| read(world, id, |object: &T| *active(&mut object.clone())))
        .set(move |world, [id], value| {
            edit(world, id, |object, n, count| {
                Rows::new(value, 1, count).map(|rows| *active(object) = rows.get(n)[0] > 0.0)
            })?;
            choose_view(&mut world.scene);
            Ok(())
        });
    registry
        .form(format!("generate {word}(id) number(copy)"))
        .summary(format!("Copies a {word}."))
        .example(format!("{word}(2); generate {word}(2)number(7); $validate {word}(7);"), "1")
        .run(|world, [id, copies]| {
            let source = T::all(&mut world.scene).get(&id.integer()?).cloned();
            let source = source
                .ok_or_else(|| id.error(format!("there is no {} {}", T::NOUN, id.value())))?;
            select::new_ids(copies)?
                .into_iter()
                .try_for_each(|id| insert(&mut world.scene, id, source.clone()))
        });
}

/// When the current view is gone or switched off, the first active one takes over.
fn choose_view(scene: &mut Scene) {
    if !scene.views.get(&scene.current_view).is_some_and(|view| view.active)
        && let Some((&id, _)) = scene.views.iter().find(|(_, view)| view.active)
    {
        scene.current_view = id;
    }
}

fn describe<T: Fields>(object: &T, default_field: f64) -> String {
    let fields = T::FIELDS
        .iter()
        .map(|field| format!("{} {}", field.word, (field.get)(object, default_field)));
    fields.collect::<Vec<_>>().join(", ")
}

fn describe_volume(volume: &Volume, _: f64) -> String {
    use pappus_scene::Property::{Colour, Illumination};
    let (points, facets) = (volume.points().len(), volume.facets().len());
    let size = match (volume.kind, volume.grid()) {
        (Kind::Particles, _) => format!("{points} particles"),
        (_, Some(grid)) => format!("{} by {} points, {facets} facets", grid.columns, grid.rows),
        _ => format!("{points} points, {facets} facets"),
    };
    let [colour, light] = [Colour, Illumination].map(|property| Value::from(volume.get(property)));
    format!(
        "{size}, CG {}, col {colour}, illum {light}",
        Value::from(volume.world_centre().as_vec3())
    )
}
