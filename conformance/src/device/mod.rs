//! The promises of [`Device`] and its encoder.

mod bindings;
mod compute;
mod copies;
mod depth;
mod frames;
mod geometry;
mod picture;
mod raster;
mod resources;
mod rig;
mod sampling;
mod targets;

use ashlar_engine::gpu::Device;

use crate::report::{Checked, Report, only_if};
use rig::Rig;

/// How much of a device is checked. Each level includes the ones before, and a port can reach them in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// Whatever reads nothing back: handles, frames, lists and errors.
    Calls,
    /// Memory, and copies between buffers and images.
    Copies,
    /// Shaders and all else. A game needs this level.
    Drawing,
}

macro_rules! checks {
    ($($level:ident $module:ident { $($check:ident)* })*) => {
        &[$($((Level::$level, concat!(stringify!($module), "::", stringify!($check)), $module::$check),)*)*]
    };
}

type Check = fn(&Rig) -> Checked;

const CHECKS: &[(Level, &str, Check)] = checks! {
    Calls resources {
        the_limits_are_at_least_the_defaults
        any_thread_makes_resources_and_handles_differ
        an_image_beyond_the_limits_is_refused_by_name
    }
    Calls frames {
        each_list_is_recorded_once_and_before_record_returns
        too_many_lists_and_a_missing_one_are_errors
        times_are_those_of_the_frame_that_finished
    }
    Copies resources {
        usage_follows_what_is_made_and_destroyed
        a_buffer_beyond_all_memory_is_an_error
        destruction_waits_for_the_frame
    }
    Copies copies {
        buffers_are_copied_in_ranges
        each_format_keeps_its_bytes
        an_area_is_filled_from_the_top_left
        each_level_of_each_layer_is_its_own
        images_are_copied_between_levels_and_layers
    }
    Copies frames {
        lists_from_many_threads_run_in_order
        only_submitted_lists_run
        a_write_counts_until_submission
        beginning_a_frame_waits_for_an_earlier_one
    }
    Drawing targets {
        clearing_and_drawing_write_each_format
        a_target_is_kept_cleared_or_discarded
        four_targets_are_written_at_once
        any_level_of_any_layer_is_a_target
        blending_follows_its_formulas
        what_one_list_draws_the_next_samples
    }
    Drawing raster {
        y_points_down
        winding_decides_what_is_culled
        the_scissor_is_measured_from_the_top_left
        each_run_of_draws_starts_afresh
        points_and_lines_cover_their_pixels
        wireframe_leaves_the_inside_empty
        patches_are_tessellated
    }
    Drawing depth {
        each_comparison_passes_the_right_fragments
        depth_is_written_only_when_asked
        depth_is_clipped_or_clamped_to_0_and_1
        slope_bias_moves_depth_toward_the_viewer
        read_only_depth_is_tested_and_sampled_at_once
        a_comparing_sampler_tells_what_is_lit
    }
    Drawing geometry {
        each_vertex_format_is_converted
        instances_count_from_zero
        indexed_draws_start_where_they_say
        indirect_draws_are_all_issued
    }
    Drawing bindings {
        four_sets_reach_both_stages_and_outlast_a_pipeline
        each_draw_has_the_bindings_of_its_time
        variants_and_push_constants_reach_both_stages
        a_broken_shader_is_an_error
        pipelines_come_and_go_while_lists_record
    }
    Drawing sampling {
        each_format_is_decoded
        compressed_blocks_are_decoded
        enlarging_and_shrinking_have_their_own_filters
        each_axis_wraps_in_its_own_way
        levels_are_chosen_and_blended
        generated_levels_are_averages
        layers_and_cubes_are_addressed
    }
    Drawing compute {
        work_groups_cover_three_dimensions
        barriers_order_one_dispatch_after_another
        images_shared_memory_and_atomics_work
        draws_read_what_was_computed
    }
};

/// Checks a device that nothing else is using, up to `level`. Open it with validation on, if it has any.
pub fn device(device: &dyn Device, level: Level) -> Report {
    let mut report = Report::default();
    for &(needs, name, check) in CHECKS {
        report.run(name, || {
            only_if(needs <= level, "it is beyond the level asked for")?;
            let rig = Rig::new(device);
            let outcome = check(&rig);
            rig.finish().and(outcome)
        });
    }
    report
}
