#include <fmt/format.h>
#include <algorithm>

#include "core/base/error.h"
#include "core/base/number_table.h"
#include "core/base/text.h"
#include "core/io/scans/readers.h"

namespace loopscope {
namespace {

/// The columns of x, y, z and, if there is one, the intensity.
std::vector<std::size_t> find_columns(const TextRow& row, const std::filesystem::path& file) {
    if (row.cells.size() < 3)
        throw InputError(
            file, row.line,
            fmt::format("found {}. A point needs x, y and z.", counted(row.cells.size(), "value")));
    std::vector<std::size_t> columns;
    for (const std::string name : {"x", "y", "z", "intensity"}) {
        const auto named = std::ranges::find_if(row.names, [&](const std::string& one) {
            return one == name || one == "//" + name;
        });  // CloudCompare's header
        if (named == row.names.end()) break;
        columns.push_back(named - row.names.begin());
    }
    if (columns.size() >= 3) return columns;
    // Six values are a point and its colour or its normal.
    if (row.cells.size() == 3 || row.cells.size() == 6) return {0, 1, 2};
    return {0, 1, 2, 3};
}

}  // namespace

Cloud read_xyz_text(const ScanFile& file) {
    Cloud cloud;
    std::vector<std::size_t> columns;
    for_each_text_row(file.path, [&](const TextRow& row) {
        if (columns.empty()) columns = find_columns(row, file.path);
        check_point_count(cloud.size() + 1, file.path);
        const auto value = [&](std::size_t which, double origin) {
            return static_cast<float>(row.number(columns[which], NonFinite::kept) - origin);
        };
        cloud.push_back({value(0, file.origin.x()), value(1, file.origin.y()),
                         value(2, file.origin.z()), columns.size() > 3 ? value(3, 0) : 0});
    });
    return cloud;
}

}  // namespace loopscope
