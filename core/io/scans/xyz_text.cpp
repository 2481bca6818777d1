#include <fmt/format.h>
#include <algorithm>

#include "core/base/error.h"
#include "core/base/number_table.h"
#include "core/base/text.h"
#include "core/io/scans/laser_rays.h"
#include "core/io/scans/readers.h"

namespace loopscope {
namespace {

/// The columns that a header names x, y, z and intensity, as far as it does.
std::vector<std::size_t> named_columns(const TextRow& row) {
    std::vector<std::size_t> columns;
    for (const std::string name : {"x", "y", "z", "intensity"}) {
        const auto named = std::ranges::find_if(row.names, [&](const std::string& one) {
            return one == name || one == "//" + name;
        });  // CloudCompare's header
        if (named == row.names.end()) break;
        columns.push_back(named - row.names.begin());
    }
    return columns;
}

/// A 2-D LiDAR's points may have no z, and six values are a point and its colour or its normal.
std::vector<std::size_t> columns_by_count(const TextRow& row) {
    const std::size_t count = row.cells.size();
    if (count < 2)
        throw InputError(row.file, row.line,
                         fmt::format("found {}. A point needs x, y and z, or x and y.",
                                     counted(count, "value")));
    std::vector<std::size_t> columns = {0, 1, 2, 3};
    columns.resize(count == 6 ? 3 : std::min(count, columns.size()));
    return columns;
}

}  // namespace

Cloud read_xyz_text(const ScanFile& file) {
    Cloud cloud;
    std::vector<std::size_t> columns;
    bool is_named = false;
    for_each_text_row(file.path, [&](const TextRow& row) {
        if (columns.empty()) {
            columns = named_columns(row);
            is_named = columns.size() >= 2;
            if (!is_named || (columns.size() == 2 && columns[0] == 0 && columns[1] == 1))
                columns = columns_by_count(row);
        }
        check_point_count(cloud.size() + 1, file.path);
        const auto value = [&](std::size_t which, double origin) {
            return static_cast<float>(
                (which < columns.size() ? row.number(columns[which], NonFinite::kept) : 0) -
                origin);
        };
        cloud.push_back({value(0, file.origin.x()), value(1, file.origin.y()),
                         value(2, file.origin.z()), value(3, 0)});
    });
    if (!is_named) refuse_polar_rows(cloud, file.path);
    return cloud;
}

}  // namespace loopscope
