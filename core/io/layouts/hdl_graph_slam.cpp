#include <fmt/format.h>
#include <algorithm>

#include <optional>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/layouts/keyword_file.h"
#include "core/io/layouts/layout.h"

namespace loopscope {
namespace {

void add_keyframe(const fs::path& cloud, const fs::path& data, Recording& recording) {
    KeywordFile entries = read_keyword_file(data);
    const auto estimate = matrix_in(entries["estimate"]);
    if (!estimate)
        throw InputError(data, "has no 4×4 matrix after `estimate`. Save the graph again.");
    recording.scans.push_back(cloud);
    recording.reference->poses.push_back(*estimate);
    if (const auto odometry = matrix_in(entries["odom"]))
        recording.odometry->poses.push_back(*odometry);
    const auto are_counts = [](const std::vector<double>& values, std::size_t size, double limit) {
        return values.size() == size && std::ranges::all_of(values, [&](double value) {
                   return value >= 0 && value < limit;
               });
    };
    if (const auto& stamp = entries["stamp"]; are_counts(stamp, 2, 4e9))
        recording.stamps_ns.push_back(1'000'000'000 * std::llround(stamp[0]) +
                                      std::llround(stamp[1]));
    recording.vertices.push_back(
        are_counts(entries["id"], 1, 1e9) ? static_cast<int>(entries["id"][0]) : -1);
}

}  // namespace

std::optional<Recording> locate_hdl_graph_slam(const Opening& opening) {
    const fs::path& dump = opening.path;
    Recording recording{.name = dump.filename(),
                        .folder = dump,
                        .reference = Trajectory{dump, "the keyframes' estimates"},
                        .odometry = Trajectory{dump, "the keyframes' odometry"},
                        .graph_file = find_entry(dump, {"graph.g2o"})};
    std::vector<std::string> failures;
    for (const fs::path& keyframe : list_folder(dump)) {
        opening.job.throw_if_cancelled();
        const fs::path cloud = parse_number(keyframe.filename().string())
                                   ? find_entry(keyframe, {"cloud.pcd"})
                                   : fs::path();
        const fs::path data = cloud.empty() ? cloud : find_entry(keyframe, {"data"});
        try {
            if (!cloud.empty())
                add_keyframe(cloud, data.empty() ? keyframe / "data" : data, recording);
        } catch (const InputError& error) {
            failures.emplace_back(error.what());
        }
    }
    report_left_out(failures, "keyframe", recording);
    if (recording.scans.empty()) return std::nullopt;
    if (recording.odometry->poses.size() != recording.scans.size()) recording.odometry.reset();
    return recording;
}

}  // namespace loopscope
