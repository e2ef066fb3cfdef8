//! Skins, and the ties that hold their vertices to other volumes.

use pappus_scene::envelope::{Adjustment, Interpolation, MAX_TIES, Section, Skin, check_ties};
use pappus_scene::{Level, MAX_VERTICES, Volume};
use pappus_world::prelude::*;

use crate::select::{self, Rows, Selection, join, numbered, switch};
use crate::volume::{dress, sections};

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(
            "vol(id) envelope(ids?)|lattice(list?) \
             [envelope(ids)|vertex(id,vertices)|meta(id,vertices)|lattice(id,vertices)]... \
             [secx(n)] [close(on?)] [col(r,g,b)] [illum(values)]",
        )
        .summary(
            "Makes a skin: a grid-like volume whose rings follow other volumes wherever they go. \
             `envelope` lends all the rings of some volumes; `vertex`, `meta` and `lattice` lend \
             a ring of one volume's vertices. Rings are respaced to `n` vertices. `spring vol` \
             makes the skin elastic.",
        )
        .example(
            "pipe(1,2)dim(20,30)secx(4); vol(3)envelope(1,2); tran(0,-90,0)matrix vol(2); $secy \
             vol(3),poi(13)vol(3);",
            "4 20 -120 0",
        )
        .run(|world, [id, first, others, secx, close, col, illum]| {
            let mut volume = Volume::default();
            let skin = volume.skin.insert(Box::default());
            (skin.columns, skin.closed) = (sections(secx)?.unwrap_or(0), switch(close)?);
            for lender in first.given().into_iter().chain(others.each()) {
                match select::listed(lender)?.split_first() {
                    None => return Err(lender.expected("the id of a volume")),
                    Some(_) if lender.choice() == Some(0) => {
                        let whole = select::listed(lender)?
                            .into_iter()
                            .map(|volume| Section { volume, vertices: None });
                        skin.sections.extend(whole);
                    }
                    Some((&volume, _)) => {
                        let vertices = Some(vertices(lender, &lender.list()?[1..])?)
                            .filter(|all| !all.is_empty());
                        skin.sections.push(Section { volume, vertices });
                    }
                }
                check_ties(skin.sections.len())?;
            }
            let id = id.integer()?;
            if skin.sections.iter().any(|section| section.volume == id) {
                bail!("a skin cannot take its rings from itself");
            }
            dress(&mut volume, col, illum)?;
            world.scene.insert(id, volume)?;
            Ok(world.scene.fit_skin(id, false)?)
        });
    registry
        .form("envelope(n=1?) adjust vol(id?)")
        .summary(
            "Adjustment `n` of a volume, or with 0 a new one: the id of another volume, some of \
             its vertices, then as many of this volume's, which sit on them from now on. This \
             volume's id may stand between the two lists.",
        )
        .example(
            "cube(1,2); envelope(0)adjust vol(1)=2,7,8,1,2; $poi(1)vol(1),envelope adjust vol(1);",
            "100 -100 100 2 7 8 1 2",
        )
        .run(|world, [number, id]| {
            read(
                world,
                number,
                id,
                |skin| &skin.adjustments,
                |Adjustment { volume, pairs }| {
                    let side = |side: usize| numbered(pairs.iter().map(|pair| &pair[side]));
                    [(*volume).into(), side(0), side(1)].into_iter().collect()
                },
            )
        })
        .set(|world, [number, id], value| {
            let (other, lists) =
                value.list()?.split_first().filter(|split| split.1.len() > 1).ok_or_else(|| {
                    value.expected("an id, then two lists of vertices of one length")
                })?;
            let half = lists.len() / 2;
            let (theirs, ours) =
                (vertices(value, &lists[..half])?, vertices(value, &lists[lists.len() - half..])?);
            if lists.len() % 2 == 1 && !id.list()?.contains(&lists[half]) {
                return Err(value.expected("an id, then two lists of vertices of one length"));
            }
            let pairs = theirs.into_iter().zip(ours).map(Into::into).collect();
            let tie = Adjustment { volume: value.whole(*other)?, pairs };
            write(world, [number, id], |skin| &mut skin.adjustments, tie.bytes(), tie)
        });
    registry
        .form("envelope(n=1?) interpol vol(id?)")
        .summary(
            "Interpolation `n` of a volume, or with 0 a new one: a,va,b,vb,v,c. From now on its \
             vertex v is c (0.5) times vertex va of volume a, plus 1-c times vertex vb of volume \
             b.",
        )
        .example(
            "cube(1,2); envelope(0)interpol vol(1)=2,1,2,2,8,.25; $poi(8)vol(1);",
            "50 100 -100",
        )
        .run(|world, [number, id]| {
            read(
                world,
                number,
                id,
                |skin| &skin.interpolations,
                |&Interpolation { ends: [a, b], vertex, weight }| {
                    [
                        a.0.into(),
                        numbered(&[a.1]),
                        b.0.into(),
                        numbered(&[b.1, vertex]),
                        weight.into(),
                    ]
                    .into_iter()
                    .collect()
                },
            )
        })
        .set(|world, [number, id], value| {
            let [a, from, b, to, own, weight] = value.numbers_or([0.0, 0.0, 0.0, 0.0, 0.0, 0.5])?;
            let tied = vertices(value, &[from, to, own])?;
            let ends = [(value.whole(a)?, tied[0]), (value.whole(b)?, tied[1])];
            let tie = Interpolation { ends, vertex: tied[2], weight };
            write(world, [number, id], |skin| &mut skin.interpolations, size_of_val(&tie), tie)
        });
    registry
        .form("envelope vertex(s?) vol(id?)")
        .summary(
            "The vertex, then the volume, that each of vertices `s` sits on. Assigning 0 frees \
             them.",
        )
        .example(
            "cube(1,2); envelope vertex(1)vol(1)=7,2; tran(5,0,0)matrix vol(2); $poi(1)vol(1);",
            "105 -100 100",
        )
        .run(|world, [chosen, id]| {
            select::read(world, id, |volume| {
                let chosen = Selection::lenient(chosen, volume.points().len())?;
                let ties = chosen
                    .iter()
                    .filter_map(|vertex| volume.skin.as_ref()?.ties.get(&(vertex as u32)));
                join(ties.map(|&(other, vertex)| [f64::from(vertex + 1), other as f64]))
            })
        })
        .set(tie_vertices);
    registry
        .form("rem envelope vol(id?)")
        .summary("Frees a skin, or a volume with ties, where it stands.")
        .example(
            "cube(1,2); envelope vertex(1)vol(1)=7,2; rem envelope vol(1); tran(5,0,0)vol(2); \
             $poi(1)vol(1);",
            "100 -100 100",
        )
        .run(|world, [id]| select::change(world, id, |volume| volume.skin = None));
}

fn tie_vertices(world: &mut World, [chosen, id]: [Arg; 2], value: Arg) -> Result<()> {
    let frees = value.list()?.iter().step_by(2).any(|&vertex| vertex == 0.0);
    for id in select::existing(&world.scene.volumes, id)? {
        // Fitting the skin again for each tie would make building one cost their square. It is
        // needed only to count its vertices, and to leave a freed one where it now stands.
        let known = Selection::of(chosen, world.scene.volume(id)?, Level::Vertex);
        if frees || !matches!(known, Ok(Selection::Some(_))) {
            world.scene.fit_skin(id, false)?;
        }
        let chosen = Selection::of(chosen, world.scene.volume(id)?, Level::Vertex)?;
        let rows = Rows::new(value, 2, chosen.len())?;
        let ties = &mut world.scene.skin_mut(id, chosen.len() * Skin::TIE_BYTES)?.ties;
        for (n, vertex) in chosen.iter().enumerate() {
            match *rows.get(n) {
                [0.0, ..] => ties.remove(&(vertex as u32)),
                [to, other] => {
                    ties.insert(vertex as u32, (value.whole(other)?, vertices(value, &[to])?[0]))
                }
                _ => return Err(value.expected("a vertex and a volume")),
            };
        }
    }
    Ok(world.scene.check_size()?)
}

/// Vertices of a volume that may not exist yet.
fn vertices(arg: Arg, cells: &[f64]) -> Result<Vec<u32>> {
    cells.iter().map(|&cell| Ok(select::index(arg, cell, "vertex", MAX_VERTICES)? as u32)).collect()
}

fn read<T>(
    world: &mut World,
    number: Arg,
    id: Arg,
    list: fn(&Skin) -> &Vec<T>,
    show: fn(&T) -> Value,
) -> Result<Value> {
    let index = usize::try_from(number.integer()? - 1).ok();
    select::read(world, id, |volume| {
        Ok(volume.skin.as_ref().and_then(|skin| list(skin).get(index?)).map(show))
    })
}

fn write<T: Clone>(
    world: &mut World,
    [number, id]: [Arg; 2],
    list: fn(&mut Skin) -> &mut Vec<T>,
    bytes: usize,
    tie: T,
) -> Result<()> {
    let position = number.count("ties of a skin", MAX_TIES)?;
    // Fitting the skin again for each tie would make building one cost their square.
    for id in select::existing(&world.scene.volumes, id)? {
        let ties = list(world.scene.skin_mut(id, bytes)?);
        match position {
            _ if position == 0 || position == ties.len() + 1 => {
                check_ties(ties.len() + 1)?;
                ties.push(tie.clone());
            }
            _ if position <= ties.len() => ties[position - 1] = tie.clone(),
            _ => {
                return Err(number
                    .error(format!("there is no tie {position}: the volume has {}", ties.len())));
            }
        }
    }
    Ok(world.scene.check_size()?)
}
