//! A volume.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::{DMat3, DVec3, Vec3};
use pappus_files::Result;
use pappus_scene::envelope::{Adjustment, Interpolation, Section, Skin};
use pappus_scene::{
    Column, Grid, IndexLists, Kind, Level, Pose, Property, Validation, Values, Volume, VolumeParts,
};
use serde::{Deserialize, Serialize};

use crate::record::{Record, damaged, records};

/// A volume, without what other subjects have hung on it.
#[derive(Serialize, Deserialize)]
pub struct VolumeRecord {
    points: Arc<Vec<Vec3>>,
    topology: TopologyRecord,
    properties: Vec<(LevelRecord, PropertyRecord, ValuesRecord)>,
    strokes: Arc<Vec<[u32; 2]>>,
    inverted: bool,
    /// The points, refined points and colours that were put aside.
    shelf: Option<[Option<Arc<Vec<Vec3>>>; 3]>,
    hidden_refined: BTreeSet<u32>,
    skin: Option<Box<SkinRecord>>,
    kind: KindRecord,
    validation: ValidationRecord,
    pose: PoseRecord,
    base_pose: Option<Box<PoseRecord>>,
}

#[derive(Serialize, Deserialize)]
struct TopologyRecord {
    facets: FacetsRecord,
    grid: Option<GridRecord>,
}

#[derive(Serialize, Deserialize)]
struct FacetsRecord {
    /// Where each facet's corners end among the indices.
    ends: Vec<u32>,
    indices: Vec<u32>,
}

impl Record for VolumeRecord {
    type Live = Volume;

    fn of(volume: &Volume) -> Self {
        let parts = volume.parts();
        let (ends, indices) = parts.facets.into_arrays();
        Self {
            points: parts.points,
            topology: TopologyRecord {
                facets: FacetsRecord { ends, indices },
                grid: Record::of(&parts.grid),
            },
            properties: Record::of(&parts.properties),
            strokes: parts.strokes,
            inverted: parts.inverted,
            shelf: parts.put_aside,
            hidden_refined: parts.hidden_refined,
            skin: Record::of(&parts.skin),
            kind: Record::of(&volume.kind),
            validation: Record::of(&volume.validation),
            pose: Record::of(&volume.pose),
            base_pose: Record::of(&volume.base_pose),
        }
    }

    fn revive(self) -> Result<Volume> {
        let TopologyRecord { facets: FacetsRecord { ends, indices }, grid } = self.topology;
        let parts = VolumeParts {
            points: self.points,
            facets: IndexLists::from_arrays(ends, indices).map_err(damaged)?,
            grid: grid.revive()?,
            properties: self.properties.revive()?,
            strokes: self.strokes,
            inverted: self.inverted,
            put_aside: self.shelf,
            hidden_refined: self.hidden_refined,
            skin: self.skin.revive()?,
        };
        let mut volume = Volume::from_parts(parts).map_err(damaged)?;
        (volume.kind, volume.validation) = (self.kind.revive()?, self.validation.revive()?);
        (volume.pose, volume.base_pose) = (self.pose.revive()?, self.base_pose.revive()?);
        Ok(volume)
    }
}

records! {
    struct GridRecord = Grid {
        columns: usize, rows: usize, closed: bool, looped: bool, reversed: bool,
    }

    struct PoseRecord = Pose::default() {
        translation: DVec3, scale: DVec3, angles: DVec3, angle: f64, axis: DVec3, pivot: DVec3,
        shear: DMat3,
    }

    enum KindRecord = Kind { Surface, Particles }

    enum ValidationRecord = Validation {
        Active, Off, OffWithFollowers, MotifsOnly, MotifsOnlyWithFollowers, Still, Unseen,
    }

    enum LevelRecord = Level { Volume, Vertex, Facet }

    enum PropertyRecord = Property {
        Colour, Illumination, Coefficient, Normal, Radius, Axes, Direction, Coordinates, Shown,
        Sorted, Extension, Fractal, Motif, MotifFit, MotifScale, Lattice, Outline, Pinned, Instance,
        Disc, Mass, Force, AddedForce, Speed, Acceleration, Spring, Rest, Time, Torque, AddedTorque,
        Spin, TorsionSpring, JointSpring, Source, LitLike, ShadowPlane, ShadowReceiver, ShadowLift,
        ShadowColour, ShadowIllumination, ShadowLight, MoreShadowLights, ShadowNumber, LatticeCurve,
        FacetLatticeCurve, ContourLattice, Density, EdgeDots, ContourDots,
    }

    enum ValuesRecord = Values { Uniform(row: Box<[f64]>), Each(column: ColumnRecord) }

    enum ColumnRecord = Column { Vectors(rows: Arc<Vec<Vec3>>), Floats(cells: Arc<Vec<f32>>) }

    struct SkinRecord = Skin::default() {
        columns: usize, closed: Option<bool>, sections: Vec<SectionRecord>,
        adjustments: Vec<AdjustmentRecord>, interpolations: Vec<InterpolationRecord>,
        ties: BTreeMap<u32, (i64, u32)>,
    }

    struct SectionRecord = Section { volume: i64, vertices: Option<Vec<u32>> }

    struct AdjustmentRecord = Adjustment { volume: i64, pairs: Vec<[u32; 2]> }

    struct InterpolationRecord = Interpolation { ends: [(i64, u32); 2], vertex: u32, weight: f64 }
}
