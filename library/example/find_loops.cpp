// Prints a drive's loops:  find-loops tuned.toml odometry.txt velodyne/*.bin
// The odometry has a 3×4 matrix a line, in the LiDAR's frame; the scans are as KITTI stores them.

#include <loopscope/detector.h>

#include <fstream>
#include <iostream>

using loopscope::Detector;

static std::vector<Detector::Point> read_scan(const char* path) {
    std::ifstream file(path, std::ios::binary);
    if (!file) throw std::runtime_error(std::string(path) + " cannot be read.");
    std::vector<Detector::Point> scan;
    for (Detector::Point point; file.read(reinterpret_cast<char*>(&point), sizeof point);)
        scan.push_back(point);
    return scan;
}

int main(int argc, char** argv) try {
    if (argc < 4) throw std::runtime_error("Usage: find-loops PARAMETERS ODOMETRY SCAN...");
    Detector detector(argv[1]);
    std::ifstream odometry(argv[2]);
    for (int i = 3; i < argc; ++i) {
        Detector::Pose pose{};
        for (double& value : pose) odometry >> value;
        const auto own = detector.add(read_scan(argv[i]), pose);
        std::vector<Detector::Loop> loops = detector.take_late_loops();
        if (own) loops.push_back(*own);
        for (const Detector::Loop& loop : loops)
            std::cout << loop.query << ',' << loop.match << ',' << loop.distance << '\n';
    }
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
