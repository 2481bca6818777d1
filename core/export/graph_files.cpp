#include "core/export/graph_files.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/io/poses/g2o.h"
#include "core/io/poses/trajectory_file.h"
#include "core/mapping/graph/frame_fit.h"

namespace loopscope {
namespace {

constexpr std::string_view kLoopColumns = "query,match,x,y,z,qx,qy,qz,qw";

bool has_ending(const std::filesystem::path& file, std::string_view ending) {
    return lower_case(file.extension().string()) == ending;
}

/// Exports are in the frames that the user gave, whatever turn stood the scans upright.
GraphEdge in_given_frames(GraphEdge edge, const Drive& from, const Drive& to) {
    edge.T_from_to = from.T_scan_given.inverse() * edge.T_from_to * to.T_scan_given;
    return edge;
}

GraphEdge in_given_frames(const GraphEdge& found, const Study& study) {
    const Drive& map = study.database_drive();
    return in_given_frames(found, *map.each_session()[map.session_of(found.from).first],
                           study.drive());
}

std::string loop_row(const GraphEdge& edge) {
    return fmt::format("{},{},{}", edge.to, edge.from,
                       to_place_and_quaternion(edge.T_from_to, ","));
}

/// The vertices, the odometry's edges, and the loops within either of two drives.
std::string graph_without_found(const Study& study, const GraphLoops& loops,
                                RotationError rotation_error, Job& job) {
    if (!study.has_map() && study.drive().odometry.empty()) return {};
    const auto joint = odometry_to_correct(study, job);
    const OdometryView odometry = joint->view();
    std::vector<Pose> vertices = place_segments(odometry, joint_loops(study, loops));
    std::vector<GraphEdge> edges = odometry_edges(odometry, joint->heading);
    edges.insert(edges.end(), loops.own.begin(), loops.own.end());
    const SessionLinks links = study.loop_stages().links(loops.joint(study));
    links.set_apart(vertices);
    const std::vector<const Drive*> drives = study.drives();
    const auto drive_of = [&](int vertex) -> const Drive& {
        return *drives[links.session_of(vertex)];
    };
    for (int i = 0; i < std::ssize(vertices); ++i)
        vertices[i] = vertices[i] * drive_of(i).T_scan_given;
    for (GraphEdge& edge : edges)
        edge = in_given_frames(edge, drive_of(edge.from), drive_of(edge.to));
    return to_g2o(vertices, edges, rotation_error);
}

}  // namespace

bool is_graph_file(const std::filesystem::path& file) {
    return has_ending(file, ".g2o");
}

std::string loops_file_content(const std::filesystem::path& file, const Study& study,
                               const GraphLoops& loops, Job& job, RotationError rotation_error) {
    const bool is_graph = is_graph_file(file);
    std::string text = is_graph ? graph_without_found(study, loops, rotation_error, job)
                                : fmt::format("{}\n", kLoopColumns);
    for (const GraphEdge& found : loops.found) {
        const GraphEdge edge = in_given_frames(found, study);
        text += is_graph
                    ? to_g2o({}, {study.loop_stages().numbers().renumbered(edge)}, rotation_error)
                    : loop_row(edge) + "\n";
    }
    return text;
}

std::string describe_weights(RotationError rotation_error) {
    return rotation_error == RotationError::half_angle
               ? "with rotation weights of 4/σ², for g2o"
               : "with rotation weights of 1/σ², for GTSAM and Ceres";
}

std::string marked_loops_table(const Study& study, const std::vector<LoopEdge>& marked) {
    std::string text = fmt::format("{},consistency\n", kLoopColumns);
    for (const auto& [found, checked, is_on, span, is_further] : marked) {
        if (span != LoopSpan::to_database) continue;
        // The user's switch has the last word.
        const Consistency consistency = is_on                               ? Consistency::confirmed
                                        : checked == Consistency::confirmed ? Consistency::rejected
                                                                            : checked;
        text += fmt::format("{},{}\n", loop_row(in_given_frames(found, study)),
                            consistency_name(consistency));
    }
    return text;
}

std::string warning_of_axes(const Drive& drive, const std::vector<Pose>& poses) {
    if (!drive.given_frames) return {};
    const auto differs = [](const Pose& motion, double limit_m) {
        return Eigen::AngleAxisd(motion.linear()).angle() > to_radians(0.5) ||
               motion.translation().norm() > limit_m;
    };
    const auto& [T_world_first, T_body_scan] = *drive.given_frames;
    std::vector<std::string> changes;
    if (differs(T_body_scan * drive.T_scan_given, 0.01))
        changes.push_back(fmt::format("of the LiDAR, where the given ones are of the {}",
                                      drive.frames.is_camera ? "camera" : "vehicle"));
    if (differs(Pose((T_world_first * T_body_scan * poses.at(0).inverse()).linear()), 0))
        changes.emplace_back("in a world that is turned to have z up");
    if (changes.empty()) return {};
    return fmt::format("{}: the exported poses are {}.", drive.name, join(changes, ", and are "));
}

std::filesystem::path file_of_session(std::filesystem::path file, std::size_t session) {
    return file.replace_filename(
        fmt::format("{}-{}{}", file.stem().string(), session + 1, file.extension().string()));
}

std::string trajectory_file_content(const std::filesystem::path& file,
                                    const std::vector<const Drive*>& drives,
                                    const std::vector<Pose>& poses, ExportFrames frames,
                                    const Drive* only) {
    constexpr std::int64_t kNsASecond = 1'000'000'000;
    const bool is_tum = has_ending(file, ".tum");
    std::string text;
    std::int64_t row = 0;
    Pose T_file_world = Pose::Identity();
    if (const auto& given = drives.front()->given_frames; given && frames == ExportFrames::given)
        T_file_world = given->T_world_first * given->T_body_scan * poses.at(0).inverse();
    for (const Drive* drive : drives) {
        // A merged cloud gives the frame, but nothing was driven along its virtual scans.
        if (drive->is_cloud() || (only != nullptr && drive != only)) {
            row += std::ssize(drive->scans);
            continue;
        }
        const Pose T_scan_file = drive->given_frames && frames != ExportFrames::lidar
                                     ? drive->given_frames->T_body_scan.inverse()
                                     : drive->T_scan_given;
        for (std::size_t scan = 0; scan < drive->scans.size(); ++scan, ++row) {
            const std::int64_t stamp =
                drive->stamps_ns.empty() ? row * kNsASecond : drive->stamps_ns[scan];
            const Pose pose = T_file_world * poses.at(row) * T_scan_file;
            text += is_tum ? fmt::format("{}{}.{:09} {}\n", stamp < 0 ? "-" : "",
                                         std::abs(stamp) / kNsASecond, std::abs(stamp) % kNsASecond,
                                         to_place_and_quaternion(pose))
                           : to_kitti_row(pose);
        }
    }
    return text;
}

}  // namespace loopscope
