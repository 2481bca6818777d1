#pragma once

#include "core/mapping/pose_graph.h"
#include "core/study/study.h"

namespace loopscope {

/// The accepted loops that have a pose, less those that the user labelled false. Nothing is
/// checked.
std::vector<GraphEdge> accepted_edges(const Result& result, double threshold);

/// A loop that may go into a pose graph or a file.
struct LoopEdge {
    GraphEdge edge;
    Consistency consistency = Consistency::confirmed;
};

/// The accepted loops and those that the user labelled true, each with its registered pose if it
/// has one. If the run could not be checked, a loop is ambiguous only where registration judged it
/// false.
std::vector<LoopEdge> loop_edges(const Study& study, const Result& result, double threshold);

/// Only the confirmed ones of those. They are what is exported, and what corrects the trajectory.
std::vector<GraphEdge> confirmed_edges(const Study& study, const Result& result, double threshold);

/// Throws InputError unless the study is of one drive that has odometry.
const std::vector<Pose>& odometry_of(const Study& study);

/// What loops do to a drive's odometry.
struct Correction {
    std::vector<Pose> poses;
    std::optional<double> error_before_m;  // against the reference poses, if there are any
    std::optional<double> error_after_m;
};

Correction correct_odometry(const Study& study, const std::vector<GraphEdge>& loops,
                            const ParameterValues& settings, const Job& job,
                            const std::optional<Drift>& drift = {});

/// By the file's ending: .g2o gives the whole graph over the odometry, and any other a CSV of the
/// loops.
std::string loops_file_content(const std::filesystem::path& file, const Study& study,
                               const std::vector<GraphEdge>& loops);

/// The same with every loop, each marked with its consistency: in a last column of the CSV, or in a
/// comment above each unconfirmed edge of the graph.
std::string marked_loops_file_content(const std::filesystem::path& file, const Study& study,
                                      const std::vector<LoopEdge>& loops);

/// By the file's ending: .tum gives TUM lines, and any other KITTI's. Scan numbers stand in for
/// missing times.
std::string trajectory_file_content(const std::filesystem::path& file, const Drive& drive,
                                    const std::vector<Pose>& poses);

}  // namespace loopscope
