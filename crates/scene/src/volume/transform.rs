//! Rewriting a volume's points.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::{Grid, Topology, Volume};
use crate::{Level, Pose, Property};

impl Volume {
    /// Moves every point, the local axes and any written normals. Facets keep facing outwards.
    pub fn transform(&mut self, matrix: DAffine3) {
        for point in self.points_mut() {
            *point = matrix.transform_point3(point.as_dvec3()).as_vec3();
        }
        let linear = matrix.matrix3;
        if linear == DMat3::IDENTITY {
            return;
        }
        let axes =
            self.get(Property::Axes).as_chunks::<3>().0.iter().map(|&axis| DVec3::from(axis));
        let axes = axes.flat_map(|axis| (linear * axis).normalize_or(axis).to_array());
        self.set(Property::Axes, &axes.collect::<Vec<_>>());
        for level in [Level::Vertex, Level::Facet] {
            if self.written_normals(level).is_some() {
                for normal in self.column_mut(level, Property::Normal).as_chunks_mut::<3>().0 {
                    let turned = Self::turn_normal(linear, glam::Vec3::from(*normal).as_dvec3());
                    *normal = turned.as_vec3().to_array();
                }
            }
        }
        if linear.determinant() < 0.0 {
            self.reverse_facets();
        }
    }

    /// A unit normal of a surface after the surface is transformed, even if it is flattened.
    pub fn turn_normal(linear: DMat3, normal: DVec3) -> DVec3 {
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = linear;
        let turned = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * normal;
        (if linear.determinant() < 0.0 { -turned } else { turned }).normalize_or_zero()
    }

    /// Moves the points by the volume's own matrix, which is then reset.
    pub fn bake_matrix(&mut self) {
        self.transform(self.local_matrix());
        self.reset_matrix();
    }

    /// Makes the volume's own matrix the identity.
    pub fn reset_matrix(&mut self) {
        self.pose = Pose::default();
        self.base_pose = None;
    }

    fn reverse_facets(&mut self) {
        self.close_gaps();
        let reversed = self.facets().iter().map(|facet| {
            let (first, rest) = facet.split_at(facet.len().min(1));
            first.iter().chain(rest.iter().rev()).copied()
        });
        let grid = self.grid().map(|grid| Grid { reversed: !grid.reversed, ..grid });
        self.topology = Arc::new(Topology::new(reversed.collect(), grid));
        self.facet_revision += 1;
        self.points_changed();
    }
}
