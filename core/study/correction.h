#pragma once

#include "core/mapping/pose_graph.h"
#include "core/study/study.h"

namespace loopscope {

/// A loop as an edge from its match to its query. What the pose leaves unmeasured, such as the
/// height of a planar estimate, gets a wide deviation.
GraphEdge loop_edge(int query, int match, const PoseEstimate& pose, bool is_refined);

/// The accepted loops that have a pose, less those that the user labelled false.
std::vector<GraphEdge> accepted_edges(const Result& result, double threshold);

/// Throws InputError unless the study is of one drive that has odometry.
const std::vector<Pose>& odometry_of(const Study& study);

/// What loops do to a drive's odometry.
struct Correction {
    std::vector<Pose> poses;
    std::optional<double> error_before_m;  // against the reference poses, if there are any
    std::optional<double> error_after_m;
};

Correction correct_odometry(const Study& study, const std::vector<GraphEdge>& loops,
                            const ParameterValues& settings, const Job& job);

/// By the file's ending: .g2o gives the whole graph over the odometry, and any other a CSV of the
/// loops.
std::string loops_file_content(const std::filesystem::path& file, const Study& study,
                               const std::vector<GraphEdge>& loops);

/// By the file's ending: .tum gives TUM lines, and any other KITTI's. Scan numbers stand in for
/// missing times.
std::string trajectory_file_content(const std::filesystem::path& file, const Drive& drive,
                                    const std::vector<Pose>& poses);

}  // namespace loopscope
