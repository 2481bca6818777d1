#include "core/export/grid_file.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/evaluation/protocol.h"
#include "core/io/drives/scan.h"
#include "core/mapping/occupancy_grid.h"

namespace loopscope {
namespace {

constexpr double kGridCellM = 0.05;
constexpr std::size_t kMaxGridCells = 25'000'000;

// A robot that stands still would outvote all other views of that place.
constexpr double kGridSpacingM = 0.1;
constexpr double kGridTurnDeg = 5;

// Longer rays are mostly reflections, or look out of windows.
constexpr double kLongestRayReaches = 2.5;

/// Visits the scans that go into the grid. One that cannot be read is passed over, as in the run.
void visit_grid_scans(const Study& study, const std::vector<Pose>& poses, const std::string& what,
                      Job& job, const std::function<void(const Cloud&, const Pose&)>& visit) {
    const double longest_m = kLongestRayReaches * study.profile().reach_m;
    const Drive& first = *study.drives().front();
    for (const std::size_t row : select_keyframes(poses, kGridSpacingM, kGridTurnDeg)) {
        job.throw_if_cancelled();
        job.report({what, row, poses.size()});
        Cloud cloud;
        try {
            cloud = row < first.scans.size()
                        ? read_scan(first, row).cloud
                        : read_scan(study.drive(), row - first.scans.size()).cloud;
        } catch (const InputError&) {
            continue;
        }
        std::erase_if(cloud,
                      [&](const Point& point) { return std::hypot(point.x, point.y) > longest_m; });
        visit(cloud, poses[row]);
    }
}

/// These are the grey levels of ROS's own map saver. The top row has the greatest y.
std::string pgm_of(const OccupancyGrid& grid) {
    std::string image = fmt::format("P5\n{} {}\n255\n", grid.columns(), grid.rows());
    for (int row = grid.rows(); row-- > 0;) {
        for (int column = 0; column < grid.columns(); ++column) {
            const Occupancy cell = grid.at(column, row);
            image += static_cast<char>(cell == Occupancy::occupied ? 0
                                       : cell == Occupancy::free   ? 254
                                                                   : 205);
        }
    }
    return image;
}

}  // namespace

void require_grid_export(const fs::path& file, const Study& study) {
    if (extension_of(file) != ".yaml" && extension_of(file) != ".yml")
        throw UsageError(file.string() +
                         ": an occupancy grid is a YAML file with an image beside it. End the name "
                         "in .yaml.");
    if (study.scan_kind() != ScanKind::flat)
        throw UsageError(study.drive().name +
                         ": an occupancy grid is made from the rays of a 2-D LiDAR, and these "
                         "scans have height. Export a cloud instead.");
}

std::string write_occupancy_grid(const fs::path& file, const Study& study,
                                 const std::vector<Pose>& poses, Job& job) {
    require_grid_export(file, study);
    Eigen::AlignedBox2d box;
    for (const Pose& pose : poses) box.extend(pose.translation().head<2>());
    visit_grid_scans(
        study, poses, "Measuring the map", job, [&](const Cloud& cloud, const Pose& pose) {
            for (const Point& point : cloud)
                box.extend((pose * Eigen::Vector3d(point.x, point.y, point.z)).head<2>());
        });
    OccupancyGrid grid(box, kGridCellM, kMaxGridCells);
    visit_grid_scans(study, poses, "Casting the rays", job,
                     [&](const Cloud& cloud, const Pose& pose) { grid.add_scan(cloud, pose); });

    const fs::path image = fs::path(file).replace_extension(".pgm");
    // A JSON string is a quoted YAML string too. The grey of unknown cells lies just over 0.196.
    const std::string yaml = fmt::format(
        "image: {}\nmode: trinary\nresolution: {}\norigin: [{}, {}, 0.0]\nnegate: 0\n"
        "occupied_thresh: 0.65\nfree_thresh: 0.196\n",
        nlohmann::json(image.filename().string())
            .dump(-1, ' ', false, nlohmann::json::error_handler_t::replace),
        grid.cell_m(), fixed(grid.corner().x(), 3), fixed(grid.corner().y(), 3));
    write_atomically(image, pgm_of(grid));
    write_atomically(file, yaml);
    return fmt::format("{} × {} cells of {} m in {}", grid.columns(), grid.rows(), grid.cell_m(),
                       image.filename().string());
}

}  // namespace loopscope
