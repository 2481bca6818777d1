#include "tests/support/sites.h"

#include <fmt/format.h>

#include "core/base/files.h"
#include "core/io/poses/trajectory_file.h"
#include "core/preprocess/voxels.h"
#include "core/simulation/simulator.h"
#include "tests/support/scan_writer.h"

namespace loopscope::test {

Cloud merged(const PlainDrive& drive, double voxel_m) {
    Cloud all;
    for (std::size_t scan = 0; scan < drive.scans.size(); ++scan)
        std::ranges::copy(transformed(drive.scans[scan], drive.poses[scan]),
                          std::back_inserter(all));
    return voxel_filter(all, voxel_m);
}

PlainDrive simulated_drive(const char* scene, const std::string& drive) {
    const Scene parsed = parse_scene(scene, "scene.toml");
    const Simulator simulator(parsed, parsed.drive(drive),
                              parsed.sensor(parsed.drive(drive).sensor));
    PlainDrive simulated{.poses = simulator.poses()};
    for (std::size_t scan = 0; scan < simulated.poses.size(); ++scan)
        simulated.scans.push_back(simulator.scan(scan));
    return simulated;
}

DriveSource write_session(const PlainDrive& drive, int first, int end, const fs::path& folder) {
    fs::create_directories(folder / "scans");
    std::string odometry;
    for (int scan = first; scan < end; ++scan) {
        write_new_file(folder / fmt::format("scans/{:06}.pcd", scan - first),
                       scan_bytes(drive.scans[scan], "pcd"));
        odometry += to_kitti_row(drive.poses[first].inverse() * drive.poses[scan]);
    }
    write_new_file(folder / "odometry.txt", odometry);
    return {folder};
}

}  // namespace loopscope::test
