//! The programmed path, the true one, and the block that is explained.

use bevy::asset::RenderAssetUsages;
use bevy::light::NotShadowCaster;
use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;
use proveout_path::Rate;
use proveout_trainer::outline::{moves, segments};

use super::{Built, Layer, single, work_frame};
use crate::stage::Stage;

const RAPID: Color = Color::srgb(1.0, 0.62, 0.1);
const FEED: Color = Color::srgb(0.1, 0.55, 1.0);
const TRUE_PATH: Color = Color::srgb(0.3, 1.0, 0.4);
/// The most segments of one block that are highlighted.
const MAX_HIGHLIGHTED: usize = 4000;

#[derive(Component)]
pub struct Lines(Layer);

pub fn set_up_gizmos(mut store: ResMut<GizmoConfigStore>) {
    let (config, _) = store.config_mut::<DefaultGizmoConfigGroup>();
    config.line.width = 2.0;
}

pub fn build(
    mut commands: Commands,
    stage: Res<Stage>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let Some(open) = &stage.open else { return };
    for (layer, colour) in [(Layer::Rapids, RAPID), (Layer::Feeds, FEED)] {
        let points: Vec<Vec3> = open.outline.layer(layer == Layer::Rapids).flatten().map(single).collect();
        if points.is_empty() {
            continue;
        }
        let mesh = Mesh::new(PrimitiveTopology::LineList, RenderAssetUsages::default())
            .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, vec![Vec3::Y; points.len()])
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, points);
        let material = materials.add(StandardMaterial { base_color: colour, unlit: true, ..default() });
        commands.spawn((Built, Lines(layer), Mesh3d(meshes.add(mesh)), MeshMaterial3d(material), NotShadowCaster));
    }
}

pub fn draw(stage: Res<Stage>, mut layers: Query<(&Lines, &mut Transform, &mut Visibility)>, mut gizmos: Gizmos) {
    let Some(open) = &stage.open else { return };
    let plant = &open.player.session.rig.plant;
    // Lifted a little, so that a path on a surface is not lost in it.
    let mut frame = work_frame(&plant.layout, plant.machine.joints());
    frame.translation.y += 0.00008;
    for (Lines(layer), mut transform, mut visibility) in &mut layers {
        transform.set_if_neq(frame);
        visibility.set_if_neq(if stage.shows(*layer) { Visibility::Inherited } else { Visibility::Hidden });
    }
    let place = |point| frame.transform_point(single(point));
    if stage.shows(Layer::TruePath) {
        gizmos.linestrip(open.player.trail.iter().copied().map(place), TRUE_PATH);
    }
    let shown = moves(open.outline.block(open.explained()))
        .filter(|step| step.rate != Rate::Rapid && stage.shows(Layer::Feeds));
    for [from, to] in shown.flat_map(|step| segments(&step.curve)).take(MAX_HIGHLIGHTED) {
        gizmos.line(place(from), place(to), Color::srgb(0.45, 0.9, 1.0));
    }
}
