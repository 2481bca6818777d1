#include <benchmark/benchmark.h>
#include <pcl/filters/voxel_grid.h>

#include "core/io/drives/scan.h"
#include "tests/support/real_data.h"

namespace loopscope::test {
namespace {

/// Machines differ, so every target is a multiple of this time.
void yardstick(benchmark::State& state) {
    auto cloud = std::make_shared<pcl::PointCloud<pcl::PointXYZI>>();
    for (const Point& point : read_scan(real_data("kitti-scans/08/000720.bin")).cloud) {
        cloud->emplace_back(point.x, point.y, point.z, point.intensity);
    }
    for ([[maybe_unused]] auto repeat : state) {
        pcl::VoxelGrid<pcl::PointXYZI> grid;
        grid.setInputCloud(cloud);
        grid.setLeafSize(0.4F, 0.4F, 0.4F);
        pcl::PointCloud<pcl::PointXYZI> thinned;
        grid.filter(thinned);
        benchmark::DoNotOptimize(thinned);
    }
}

BENCHMARK(yardstick)->Name("yardstick")->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace loopscope::test
