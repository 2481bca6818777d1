#pragma once

#include "core/base/parameter.h"
#include "core/methods/offset_limit.h"
#include "core/preprocess/imitation.h"

namespace loopscope::triangles {

/// The parameters that STD and BTC both have, each under its own name. The defaults are the
/// authors' for KITTI.
struct SharedParameters {
    std::string method;
    int most_keypoints;
    double max_distance;

    Parameter<double> range{{.name = method + ".range_m",
                             .label = "Range",
                             .unit = "m",
                             .default_value = 100.0,
                             .min = 4,
                             .max = 200,
                             .help = "Points further out than this are left out."}};
    Parameter<double> voxel{{.name = method + ".voxel_m",
                             .label = "Voxel",
                             .unit = "m",
                             .default_value = 2.0,
                             .min = 0.2,
                             .max = 6,
                             .help = "Planes are looked for in cubes of this size."}};
    Parameter<double> pixel{{.name = method + ".pixel_m",
                             .label = "Pixel",
                             .unit = "m",
                             .default_value = 0.5,
                             .min = 0.1,
                             .max = 2,
                             .help = "Points are projected onto a plane in pixels of this size."}};
    Parameter<double> thinning{
        {.name = method + ".thin_m",
         .label = "Thinning",
         .unit = "m",
         .default_value = 0.25,
         .min = 0,
         .max = 1,
         .only_if = {&kImitate, false},
         .help = "A single scan is first averaged in cubes of this size; 0 keeps every point."}};
    Parameter<int> voxel_points{{.name = method + ".voxel_points",
                                 .label = "Min points of a voxel",
                                 .default_value = 10,
                                 .min = 3,
                                 .max = 200,
                                 .help = "A voxel needs more points than this to count."}};
    Parameter<double> flatness{
        {.name = method + ".flatness_m2",
         .label = "Max plane variance",
         .unit = "m²",
         .default_value = 0.01,
         .min = 0.0005,
         .max = 0.2,
         .help = "A voxel is planar if its points vary by less than this across the plane."}};
    Parameter<double> suppression{
        {.name = method + ".suppression_m",
         .label = "Keypoint spacing",
         .unit = "m",
         .default_value = 2.0,
         .min = 0.2,
         .max = 10,
         .help = "A keypoint must be the strongest within this distance."}};
    Parameter<int> keypoints{{.name = method + ".keypoints",
                              .label = "Max keypoints",
                              .default_value = most_keypoints,
                              .min = 10,
                              .max = 1000,
                              .help = "Only this many of the strongest keypoints are kept."}};
    Parameter<int> neighbours{
        {.name = method + ".neighbours",
         .label = "Neighbours",
         .default_value = 10,
         .min = 3,
         .max = 20,
         .help = "Each keypoint forms triangles among this many of its nearest, itself counted."}};
    Parameter<double> min_side{{.name = method + ".min_side_m",
                                .label = "Shortest side",
                                .unit = "m",
                                .default_value = 2.0,
                                .min = 0.2,
                                .max = 10,
                                .help = "A triangle with a shorter side is dropped."}};
    Parameter<double> max_side{{.name = method + ".max_side_m",
                                .label = "Longest side",
                                .unit = "m",
                                .default_value = 50.0,
                                .min = 3,
                                .max = 100,
                                .help = "A triangle with a longer side is dropped."}};
    Parameter<double> side_step{{.name = method + ".side_step_m",
                                 .label = "Hash step",
                                 .unit = "m",
                                 .stage = Stage::shortlist,
                                 .default_value = 0.2,
                                 .min = 0.05,
                                 .max = 1,
                                 .help = "Sides are hashed in these steps, so matching triangles "
                                         "differ by at most one and a half of them."}};
    Parameter<double> side_tolerance{
        {.name = method + ".side_tolerance",
         .label = "Side tolerance",
         .stage = Stage::shortlist,
         .default_value = 0.01,
         .min = 0.002,
         .max = 0.1,
         .help =
             "Two triangles match if their sides differ by less than this share of their length."}};
    Parameter<int> candidates{
        {.name = method + ".candidates",
         .label = "Candidates",
         .stage = Stage::shortlist,
         .default_value = 50,
         .min = 1,
         .max = 200,
         .help = "This many keyframes with the most matching triangles are verified."}};
    Parameter<double> normal_tolerance{
        {.name = method + ".normal_tolerance",
         .label = "Normal tolerance",
         .stage = Stage::compare,
         .default_value = 0.2,
         .min = 0.02,
         .max = 1,
         .help = "Two planar voxels overlap only if their unit normals differ by less than this."}};
    Parameter<double> plane_gap{
        {.name = method + ".plane_gap_m",
         .label = "Plane gap",
         .unit = "m",
         .stage = Stage::compare,
         .default_value = 0.5,
         .min = 0.02,
         .max = 2,
         .help = "Two planar voxels overlap only if one lies this near to the other's plane."}};
    OffsetLimit offset{method};
    Parameter<double> threshold{
        {.name = method + ".threshold",
         .label = "Threshold",
         .stage = Stage::accept,
         .default_value = max_distance,
         .min = 0,
         .max = 2,
         .help = "A best match is accepted as a loop closure if its distance, which is 1 minus the "
                 "planes' overlap, is at most this."}};

    /// These, with the method's own after the first few.
    ParameterList with(const ParameterList& own) const {
        ParameterList all = {&range, &voxel, &pixel, &thinning, &voxel_points, &flatness};
        all.insert(all.end(), own.begin(), own.end());
        all.insert(all.end(), {&suppression, &keypoints, &neighbours, &min_side, &max_side,
                               &side_step, &side_tolerance, &candidates, &normal_tolerance,
                               &plane_gap, &offset.is_on, &offset.most, &threshold});
        return all;
    }
};

inline const SharedParameters kStd{"std", 100, 0.6};
inline const SharedParameters kBtc{"btc", 500, 0.8};

inline const Parameter<double> kStdConnection{{
    .name = "std.connect_normals",
    .label = "Connect planes within",
    .default_value = 0.2,
    .min = 0.02,
    .max = 1,
    .help =
        "Neighbouring planar voxels are one plane if their unit normals differ by less than this.",
}};

inline const Parameter<double> kStdDepth{{
    .name = "std.depth_m",
    .label = "Projection depth",
    .unit = "m",
    .default_value = 5.0,
    .min = 0.3,
    .max = 20,
    .help = "Points up to this far from a plane are projected onto it.",
}};

inline const Parameter<int> kStdPixelPoints{{
    .name = "std.pixel_points",
    .label = "Min points of a keypoint",
    .default_value = 10,
    .min = 2,
    .max = 200,
    .help = "A pixel needs this many projected points to be a keypoint.",
}};

inline const Parameter<double> kStdCountTolerance{{
    .name = "std.count_tolerance",
    .label = "Count tolerance",
    .stage = Stage::shortlist,
    .default_value = 0.5,
    .min = 0.05,
    .max = 2,
    .help = "Two triangles match only if their keypoints' counts differ by less than this share; 2 "
            "lets any pass.",
}};

inline const Parameter<double> kBtcMergeNormals{{
    .name = "btc.merge_normals",
    .label = "Merge planes within",
    .default_value = 0.1,
    .min = 0.02,
    .max = 1,
    .help = "Planar voxels are merged only if their unit normals differ by less than this.",
}};

inline const Parameter<double> kBtcMergeGap{{
    .name = "btc.merge_gap_m",
    .label = "Merge gap",
    .unit = "m",
    .default_value = 0.3,
    .min = 0.02,
    .max = 2,
    .help = "Planar voxels are merged only if each lies this near to the other's plane.",
}};

inline const Parameter<bool> kBtcOnGround{{
    .name = "btc.on_ground",
    .label = "Project onto the ground",
    .default_value = false,
    .help = "Projects onto the ground, even where a wall or a ceiling is the largest plane.",
}};

inline const Parameter<int> kBtcPlanes{{
    .name = "btc.planes",
    .label = "Planes",
    .default_value = 1,
    .min = 1,
    .max = 4,
    .only_if = {&kBtcOnGround, false},
    .help = "The points are projected onto this many of the largest planes.",
}};

inline const Parameter<double> kBtcLowest{{
    .name = "btc.lowest_m",
    .label = "Lowest layer",
    .unit = "m",
    .default_value = -1.0,
    .min = -5,
    .max = 1,
    .help = "The layers start this far above the plane.",
}};

inline const Parameter<double> kBtcHighest{{
    .name = "btc.highest_m",
    .label = "Highest layer",
    .unit = "m",
    .default_value = 4.0,
    .min = 1.2,
    .max = 20,
    .help = "The layers end this far above the plane, or after 64 of them.",
}};

inline const Parameter<double> kBtcLayer{{
    .name = "btc.layer_m",
    .label = "Layer",
    .unit = "m",
    .default_value = 0.1,
    .min = 0.05,
    .max = 1,
    .help =
        "Each pixel has a bit for each layer of this height, which says whether it holds a point.",
}};

inline const Parameter<int> kBtcPixelLayers{{
    .name = "btc.pixel_layers",
    .label = "Min layers of a keypoint",
    .default_value = 10,
    .min = 2,
    .max = 50,
    .help = "A pixel needs this many occupied layers to be a keypoint.",
}};

inline const Parameter<bool> kBtcLineFilter{{
    .name = "btc.line_filter",
    .label = "Skip walls",
    .default_value = true,
    .help = "Drops a keypoint that lies in a line of pixels like it, since it could slide along "
            "that line.",
}};

inline const Parameter<double> kBtcSimilarity{{
    .name = "btc.similarity",
    .label = "Min similarity",
    .stage = Stage::shortlist,
    .default_value = 0.7,
    .min = 0,
    .max = 0.95,
    .help =
        "Two triangles match only if their keypoints' bits have a greater mean Dice similarity.",
}};

}  // namespace loopscope::triangles
