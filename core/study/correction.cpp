#include "core/study/correction.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/poses/g2o.h"
#include "core/io/poses/trajectory_file.h"

namespace loopscope {

GraphEdge loop_edge(int query, int match, const PoseEstimate& pose, bool is_refined) {
    GraphEdge edge{match, query, pose.T_match_query};
    const double across_m = pose.has_translation ? 0.2 : 5;
    const double tilt_rad = to_radians(is_refined ? 1 : 10);
    edge.deviations << across_m, across_m, is_refined ? 0.2 : 1, tilt_rad, tilt_rad,
        to_radians(pose.has_translation ? 0.5 : 4);
    return edge;
}

std::vector<GraphEdge> accepted_edges(const Result& result, double threshold) {
    std::vector<GraphEdge> edges;
    for (const Loop& loop : result.loops) {
        if (!loop.can_be_accepted() || loop.distance > threshold || !loop.pose ||
            (loop.is_labelled && !loop.is_true))
            continue;
        edges.push_back(loop_edge(loop.query, loop.match, *loop.pose, loop.fit.has_value()));
    }
    return edges;
}

const std::vector<Pose>& odometry_of(const Study& study) {
    if (study.has_map())
        throw InputError("Loops can correct only one drive's own odometry. Remove the map drive.");
    if (study.drive().odometry.empty()) {
        throw InputError(
            study.drive().name,
            "there is no odometry to correct. Put a KITTI or TUM odometry.txt beside the scans.");
    }
    return study.drive().odometry;
}

Correction correct_odometry(const Study& study, const std::vector<GraphEdge>& loops,
                            const ParameterValues& settings, const Job& job) {
    const std::vector<Pose>& odometry = odometry_of(study);
    Correction correction{optimise_graph(odometry, loops, settings[kRobustLoss], job)};
    if (const std::vector<Pose>& reference = study.drive().poses; !reference.empty()) {
        correction.error_before_m = trajectory_error_m(odometry, reference);
        correction.error_after_m = trajectory_error_m(correction.poses, reference);
    }
    return correction;
}

std::string loops_file_content(const std::filesystem::path& file, const Study& study,
                               const std::vector<GraphEdge>& loops) {
    if (lower_case(file.extension().string()) == ".g2o") {
        if (study.has_map())
            throw InputError(
                file,
                "a graph of two drives would mix their scan numbers. Save the loops as .csv.");
        std::vector<GraphEdge> edges = odometry_edges(study.drive().odometry);
        edges.insert(edges.end(), loops.begin(), loops.end());
        return to_g2o(study.drive().odometry, edges);
    }
    std::string csv = "query,match,x,y,z,qx,qy,qz,qw\n";
    for (const GraphEdge& edge : loops)
        csv += fmt::format("{},{},{}\n", edge.to, edge.from,
                           to_place_and_quaternion(edge.T_from_to, ","));
    return csv;
}

std::string trajectory_file_content(const std::filesystem::path& file, const Drive& drive,
                                    const std::vector<Pose>& poses) {
    constexpr std::int64_t kNsASecond = 1'000'000'000;
    const bool is_tum = lower_case(file.extension().string()) == ".tum";
    std::string text;
    for (std::size_t scan = 0; scan < poses.size(); ++scan) {
        const std::int64_t stamp = drive.stamps_ns.empty()
                                       ? static_cast<std::int64_t>(scan) * kNsASecond
                                       : drive.stamps_ns[scan];
        text += is_tum ? fmt::format("{}{}.{:09} {}\n", stamp < 0 ? "-" : "",
                                     std::abs(stamp) / kNsASecond, std::abs(stamp) % kNsASecond,
                                     to_place_and_quaternion(poses[scan]))
                       : to_kitti_row(poses[scan]);
    }
    return text;
}

}  // namespace loopscope
