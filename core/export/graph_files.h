#pragma once

#include "core/io/poses/g2o.h"
#include "core/study/correction.h"

namespace loopscope {

bool is_graph_file(const std::filesystem::path& file);

/// By the file's ending, .g2o gives the whole graph over the odometry, and any other a CSV of the
/// loops that were found. Throws InputError for a graph of two drives that no loop joins.
std::string loops_file_content(const std::filesystem::path& file, const Study& study,
                               const GraphLoops& loops, Job& job,
                               RotationError rotation_error = RotationError::half_angle);

/// Names the convention, which a graph's file has no place for.
std::string describe_weights(RotationError rotation_error);

/// A CSV of these loops, with each one's consistency in a last column.
std::string marked_loops_table(const Study& study, const std::vector<LoopEdge>& marked);

enum class ExportFrames {
    lidar,       // The poses are the LiDAR's, in a world with z up.
    given_body,  // They are of what the given poses are of, in that same world.
    given        // They are also in the first drive's given world.
};

/// By the file's ending, .tum gives TUM lines, and any other KITTI's. The poses are those of the
/// drives, one after the other. Row numbers stand in for missing times. If `only` is one of the
/// drives, the others are left out.
std::string trajectory_file_content(const std::filesystem::path& file,
                                    const std::vector<const Drive*>& drives,
                                    const std::vector<Pose>& poses,
                                    ExportFrames frames = ExportFrames::lidar,
                                    const Drive* only = nullptr);

/// The file of one session beside a joint one: "out-1.tum" for session 0 and "out.tum".
std::filesystem::path file_of_session(std::filesystem::path file, std::size_t session);

/// Says how the LiDAR's poses, which start at this drive, differ in their axes from those that were
/// given. The text is empty if they do not.
std::string warning_of_axes(const Drive& drive, const std::vector<Pose>& poses);

}  // namespace loopscope
