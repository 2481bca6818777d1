#include "core/pipeline/store/audit.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/poses/g2o.h"
#include "core/pipeline/store/graph_vertices.h"

namespace loopscope {

namespace {

/// Some systems tie each scan to its last few, and those edges are no loops. Submaps lie so far
/// apart that the next but one can close a loop.
bool is_loop(const GraphEdge& edge, const std::vector<Pose>& path) {
    constexpr int kMostNeighbourGap = 10;
    constexpr double kLeastLoopM = 100;
    const auto [first, last] = std::minmax(edge.from, edge.to);
    return last - first > kMostNeighbourGap ||
           (last - first > 1 &&
            path_length_m({path.begin() + first, path.begin() + last + 1}) > kLeastLoopM);
}

/// The graph's loops between scan numbers. Edges to vertices that are no scans, such as an anchor,
/// are left out.
std::vector<GraphEdge> read_loops(const Drive& drive, const std::string& file,
                                  std::vector<std::string>& warnings) {
    const std::vector<GraphEdge> edges = read_g2o_edges(file);
    const std::map<int, int> scan_of = scans_of_vertices(drive, file);
    const std::vector<Pose> path = drive.path();
    const bool has_anchors = drive.recording && !drive.recording->graph_file.empty();
    std::vector<GraphEdge> loops;
    std::vector<int> lacking;
    for (const GraphEdge& edge : edges) {
        if (!scan_of.contains(edge.from) || !scan_of.contains(edge.to)) {
            if (!has_anchors && std::abs(edge.to - edge.from) > 1)
                lacking.push_back(scan_of.contains(edge.from) ? edge.to : edge.from);
            continue;
        }
        const GraphEdge loop{scan_of.at(edge.from), scan_of.at(edge.to),
                             drive.T_scan_given * edge.T_from_to * drive.T_scan_given.inverse()};
        if (is_loop(loop, path)) loops.push_back(loop);
    }
    if (lacking.size() > loops.size() && !scan_of.empty() &&
        std::ranges::max(lacking) > scan_of.rbegin()->first)
        throw InputError(
            file, fmt::format("an edge ends at vertex {}, but {} has scans 0 to {}. "
                              "Vertex ids must be this drive's scan numbers.",
                              std::ranges::max(lacking), drive.name, drive.scans.size() - 1));
    if (loops.empty())
        throw InputError(file,
                         "has no loop: each edge joins scans that follow closely on each other.");
    if (!lacking.empty())
        warnings.push_back(
            fmt::format("{}: left out {} for want of a scan, the first at vertex {}.", file,
                        counted(lacking.size(), "edge"), lacking[0]));
    return loops;
}

}  // namespace

Shortlists run_audit(const StageContext& context, const Drive& drive) {
    Shortlists lists;
    std::vector<GraphEdge> edges =
        read_loops(drive, context.config.values[kAuditFile], lists.warnings);
    std::set<int> matches;
    for (GraphEdge& edge : edges) {
        if (edge.from > edge.to) edge = {edge.to, edge.from, edge.T_from_to.inverse()};
        matches.insert(edge.from);
    }
    std::ranges::stable_sort(edges, {},
                             [](const GraphEdge& edge) { return std::pair(edge.to, edge.from); });

    Schedule& schedule = lists.schedule;
    schedule.database.assign(matches.begin(), matches.end());
    schedule.eligible.assign(edges.size(), static_cast<int>(matches.size()));
    for (const GraphEdge& edge : edges) schedule.queries.push_back(edge.to);
    lists.queries =
        describe_all(context.queries, schedule.queries, "Describing the loops' scans", context.job);
    lists.database = describe_all(context.database, schedule.database,
                                  "Describing the loops' scans", context.job);
    lists.entries.resize(edges.size());
    for (std::size_t i = 0; i < edges.size(); ++i) {
        const auto entry = static_cast<int>(
            std::ranges::lower_bound(schedule.database, edges[i].from) - schedule.database.begin());
        if (lists.queries[i]->descriptor && lists.database[entry]->descriptor)
            lists.entries[i] = {entry};
        lists.given_poses.push_back(edges[i].T_from_to);
    }
    return lists;
}

}  // namespace loopscope
