#include "core/pipeline/store/graph_vertices.h"

#include <fmt/format.h>
#include <algorithm>
#include <numeric>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/drives/pose_pairing.h"
#include "core/io/poses/file_names.h"
#include "core/io/poses/g2o.h"

namespace loopscope {
namespace {

/// Returns nothing if the file has only edges.
std::vector<int> vertex_ids(const std::filesystem::path& graph) {
    std::vector<int> ids;
    try {
        for (const auto& [id, pose] : read_g2o_vertices(graph)) ids.push_back(id);
    } catch (const InputError&) {
        ids.clear();
    }
    return ids;
}

/// For scans that are named by their times, a trajectory with a pose for each vertex tells which
/// are lost. Empty if there is no such trajectory.
std::vector<int> vertices_by_poses(const Drive& drive, const std::vector<int>& ids) {
    const Recording& recording = *drive.recording;
    const auto& trajectory = drive.ground_truth.empty() ? recording.odometry : recording.reference;
    if (!drive.has_recorded_path() || !trajectory || trajectory->poses.size() != ids.size())
        return {};
    std::vector<int> vertices;
    for (const auto& match : pair_poses(recording, *trajectory, drive.reading).of_scan)
        vertices.push_back(!match ? -1 : ids[match->share < 0.5 ? match->before : match->after]);
    return vertices;
}

/// The vertex of each of the recording's scans.
std::vector<int> vertices_of_records(const Drive& drive, const std::filesystem::path& graph,
                                     const std::vector<int>& ids) {
    const Recording& recording = *drive.recording;
    std::error_code error;
    if (std::filesystem::equivalent(graph, recording.graph_file, error)) return recording.vertices;
    if (ids.size() == recording.scans.size()) return ids;
    if (std::vector<int> numbers = numbers_in_names(recording.scans); !numbers.empty()) {
        // Some writers count their files from 1.
        const bool counts_from_one =
            !ids.empty() && numbers[0] > 0 && numbers.back() == ids.back() + 1;
        for (int& number : numbers) number -= counts_from_one ? 1 : 0;
        return numbers;
    }
    if (std::vector<int> vertices = vertices_by_poses(drive, ids); !vertices.empty())
        return vertices;
    if (!ids.empty())
        throw InputError(
            graph,
            fmt::format("has {} for {}, and the scans' names do not say which is which. Name "
                        "a trajectory with a time for each vertex with --poses, or number "
                        "each scan's file by its vertex.",
                        with_commas(ids.size()) + " vertices",
                        counted(recording.scans.size(), "scan")));
    std::vector<int> in_order(recording.scans.size());
    std::iota(in_order.begin(), in_order.end(), 0);
    return in_order;
}

}  // namespace

std::map<int, int> scans_of_vertices(const Drive& drive, const std::filesystem::path& graph) {
    const std::vector<int> ids = vertex_ids(graph);
    const int scans = static_cast<int>(drive.scans.size());
    // Loopscope's own graphs count the scans that the drive has kept.
    const bool counts_scans =
        !drive.recording || (std::ssize(ids) == scans && ids.back() == scans - 1 &&
                             drive.recording->graph_file.empty());
    const std::vector<int> vertices =
        counts_scans ? std::vector<int>() : vertices_of_records(drive, graph, ids);
    std::map<int, int> scan_of;
    for (int scan = 0; scan < scans; ++scan)
        scan_of.try_emplace(counts_scans ? scan : vertices[drive.records[scan]], scan);
    return scan_of;
}

}  // namespace loopscope
