#include "core/study/audit.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/base/error.h"
#include "core/io/poses/g2o.h"

namespace loopscope {

/// Some systems tie each scan to its last few, and those edges are no loops.
constexpr int kMostNeighbourGap = 10;

namespace {

/// Edges to vertices that are no scans, such as an anchor, are left out.
void to_scan_numbers(const Drive& drive, std::vector<GraphEdge>& edges) {
    std::map<int, int> scan_of;
    for (int scan = 0; scan < std::ssize(drive.records); ++scan)
        scan_of[drive.recording->vertices[drive.records[scan]]] = scan;
    std::erase_if(edges, [&](const GraphEdge& edge) {
        return !scan_of.contains(edge.from) || !scan_of.contains(edge.to);
    });
    for (GraphEdge& edge : edges) edge = {scan_of[edge.from], scan_of[edge.to], edge.T_from_to};
}

}  // namespace

Shortlists run_audit(const StageContext& context, const Drive& drive) {
    const std::string file = context.config.values[kAuditFile];
    std::vector<GraphEdge> edges = read_g2o_edges(file);
    if (drive.recording && !drive.recording->graph_file.empty() &&
        std::filesystem::equivalent(file, drive.recording->graph_file))
        to_scan_numbers(drive, edges);
    std::erase_if(edges, [](const GraphEdge& edge) {
        return std::abs(edge.to - edge.from) <= kMostNeighbourGap;
    });
    if (edges.empty())
        throw InputError(file, fmt::format("has no loop: no edge joins vertices over {} apart.",
                                           kMostNeighbourGap));
    std::set<int> matches;
    for (GraphEdge& edge : edges) {
        if (edge.from > edge.to) edge = {edge.to, edge.from, edge.T_from_to.inverse()};
        if (edge.to >= std::ssize(drive.scans)) {
            throw InputError(file, fmt::format("an edge ends at vertex {}, but {} has scans 0 to "
                                               "{}. Vertex ids must be this drive's scan numbers.",
                                               edge.to, drive.name, drive.scans.size() - 1));
        }
        matches.insert(edge.from);
    }
    std::ranges::stable_sort(edges, {},
                             [](const GraphEdge& edge) { return std::pair(edge.to, edge.from); });

    Shortlists lists;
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
