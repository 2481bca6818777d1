#include "core/study/correction.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/poses/g2o.h"
#include "core/io/poses/trajectory_file.h"

namespace loopscope {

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

std::vector<LoopEdge> loop_edges(const Study& study, const Result& result, double threshold) {
    std::vector<LoopEdge> edges;
    for (const Loop& loop : result.loops) {
        if (loop.is_labelled ? !loop.is_true : !loop.can_be_accepted() || loop.distance > threshold)
            continue;
        const bool is_doubted = !result.has_reference && !result.estimate && !loop.is_true;
        LoopEdge edge{.consistency = loop.consistency ? loop.consistency->outcome
                                     : is_doubted     ? Consistency::ambiguous
                                                      : Consistency::confirmed};
        if (loop.is_confirmed() && loop.consistency && loop.consistency->T_match_query) {
            edge.edge = loop_edge(loop.query, loop.match, {*loop.consistency->T_match_query},
                                  !study.drive().has_images());
            edge.edge.is_confirmed = true;
        } else if (loop.pose) {
            edge.edge = loop_edge(loop.query, loop.match, *loop.pose, loop.fit.has_value());
        } else {
            continue;
        }
        edges.push_back(edge);
    }
    return edges;
}

std::vector<GraphEdge> confirmed_edges(const Study& study, const Result& result, double threshold) {
    std::vector<GraphEdge> edges;
    for (const LoopEdge& loop : loop_edges(study, result, threshold)) {
        if (loop.consistency == Consistency::confirmed) edges.push_back(loop.edge);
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
                            const ParameterValues& settings, const Job& job,
                            const std::optional<Drift>& drift) {
    const std::vector<Pose>& odometry = odometry_of(study);
    Correction correction{optimise_graph(odometry, loops, settings[kRobustLoss], job, drift)};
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

std::string marked_loops_file_content(const std::filesystem::path& file, const Study& study,
                                      const std::vector<LoopEdge>& loops) {
    const bool is_graph = lower_case(file.extension().string()) == ".g2o";
    std::string text = loops_file_content(file, study, {});
    if (!is_graph) text.insert(text.size() - 1, ",consistency");
    for (const auto& [edge, consistency] : loops) {
        if (is_graph && consistency != Consistency::confirmed)
            text += fmt::format("# {}\n", consistency_name(consistency));
        text += is_graph ? to_g2o({}, {edge})
                         : fmt::format("{},{},{},{}\n", edge.to, edge.from,
                                       to_place_and_quaternion(edge.T_from_to, ","),
                                       consistency_name(consistency));
    }
    return text;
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
