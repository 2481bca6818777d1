#include "core/export/graph_files.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/io/poses/g2o.h"
#include "core/io/poses/trajectory_file.h"
#include "core/mapping/frame_fit.h"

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

std::string loop_row(const GraphEdge& edge) {
    return fmt::format("{},{},{}", edge.to, edge.from,
                       to_place_and_quaternion(edge.T_from_to, ","));
}

/// The vertices, the odometry's edges, and the loops within either of two drives.
std::string graph_without_found(const Study& study, const GraphLoops& loops, Job& job) {
    if (!study.has_map() && study.drive().odometry.empty()) return {};
    const auto joint = odometry_to_correct(study, job);
    const OdometryView odometry = joint->view();
    std::vector<Pose> vertices = place_segments(odometry, joint_loops(study, loops));
    std::vector<GraphEdge> edges = odometry_edges(odometry, joint->heading);
    edges.insert(edges.end(), loops.own.begin(), loops.own.end());
    const auto drive_of = [&](int vertex) -> const Drive& {
        return vertex < study.loop_stages().numbers().first_query ? study.database_drive()
                                                                  : study.drive();
    };
    for (int i = 0; i < std::ssize(vertices); ++i)
        vertices[i] = vertices[i] * drive_of(i).T_scan_given;
    for (GraphEdge& edge : edges)
        edge = in_given_frames(edge, drive_of(edge.from), drive_of(edge.to));
    return to_g2o(vertices, edges);
}

}  // namespace

std::string loops_file_content(const std::filesystem::path& file, const Study& study,
                               const GraphLoops& loops, Job& job) {
    const bool is_graph = has_ending(file, ".g2o");
    std::string text =
        is_graph ? graph_without_found(study, loops, job) : fmt::format("{}\n", kLoopColumns);
    for (const GraphEdge& found : loops.found) {
        const GraphEdge edge = in_given_frames(found, study.database_drive(), study.drive());
        text += is_graph ? to_g2o({}, {study.loop_stages().numbers().renumbered(edge)})
                         : loop_row(edge) + "\n";
    }
    return text;
}

std::string marked_loops_file_content(const std::filesystem::path& file, const Study& study,
                                      const GraphLoops& loops, const std::vector<LoopEdge>& marked,
                                      Job& job) {
    const bool is_graph = has_ending(file, ".g2o");
    std::string text = is_graph ? graph_without_found(study, loops, job)
                                : fmt::format("{},consistency\n", kLoopColumns);
    for (const auto& [found, checked, is_on, span, is_further] : marked) {
        if (span != LoopSpan::to_database) continue;
        const GraphEdge edge = in_given_frames(found, study.database_drive(), study.drive());
        // The user's switch has the last word.
        const Consistency consistency = is_on                               ? Consistency::confirmed
                                        : checked == Consistency::confirmed ? Consistency::rejected
                                                                            : checked;
        if (is_graph && consistency != Consistency::confirmed)
            text += fmt::format("# {}\n", consistency_name(consistency));
        text += is_graph ? to_g2o({}, {study.loop_stages().numbers().renumbered(edge)})
                         : fmt::format("{},{}\n", loop_row(edge), consistency_name(consistency));
    }
    return text;
}

std::string trajectory_file_content(const std::filesystem::path& file,
                                    const std::vector<const Drive*>& drives,
                                    const std::vector<Pose>& poses) {
    constexpr std::int64_t kNsASecond = 1'000'000'000;
    const bool is_tum = has_ending(file, ".tum");
    std::string text;
    std::int64_t row = 0;
    for (const Drive* drive : drives) {
        for (std::size_t scan = 0; scan < drive->scans.size(); ++scan, ++row) {
            const std::int64_t stamp =
                drive->stamps_ns.empty() ? row * kNsASecond : drive->stamps_ns[scan];
            const Pose pose = poses.at(row) * drive->T_scan_given;
            text += is_tum ? fmt::format("{}{}.{:09} {}\n", stamp < 0 ? "-" : "",
                                         std::abs(stamp) / kNsASecond, std::abs(stamp) % kNsASecond,
                                         to_place_and_quaternion(pose))
                           : to_kitti_row(pose);
        }
    }
    return text;
}

}  // namespace loopscope
