//! Skeletons.

use std::{collections::BTreeMap, sync::Arc};

use glam::{Affine3A, Mat4};

use super::{File, each, nodes::Places};
use crate::asset::{Checked, Model, Skin, limits};

pub(super) fn read(file: &File, model: &Model, places: &Places) -> Checked<Vec<Skin>> {
    let mut shared = BTreeMap::<usize, Arc<[Affine3A]>>::new();
    let skins = each("skin", &file.document.skins, |skin| {
        let count = skin.joints.len();
        if count > limits::JOINTS {
            return Err(format!("{count} joints are more than the limit of {}", limits::JOINTS));
        }
        let inverse_binds = match skin.inverse_bind_matrices {
            None => vec![Affine3A::IDENTITY; count].into(),
            Some(accessor) if shared.contains_key(&accessor) => shared[&accessor].clone(),
            Some(accessor) => {
                let matrices = file.vectors::<16>(accessor)?;
                let matrices = matrices.iter().map(|matrix| Affine3A::from_mat4(Mat4::from_cols_array(matrix)));
                shared.entry(accessor).or_insert(matrices.collect()).clone()
            }
        };
        if inverse_binds.len() < count {
            return Err(format!("{} inverse bind matrices for {count} joints", inverse_binds.len()));
        }
        Ok(Skin { joints: skin.joints.iter().map(|&joint| places.of(joint)).collect::<Checked<_>>()?, inverse_binds })
    })?;
    for (skin, shape) in model.nodes.iter().filter_map(|node| node.skin.zip(node.shape)) {
        let used =
            model.shapes[shape as usize].parts.iter().map(|part| part.mesh.joint_bounds.len()).max().unwrap_or(0);
        let count = skins[skin as usize].joints.len();
        if used > count {
            return Err(format!("skin {skin}: a vertex uses joint {}, and there are only {count}", used - 1));
        }
    }
    Ok(skins)
}
