#include "tests/support/written_lap.h"

#include <fmt/format.h>
#include <cmath>

#include "core/project/open_drive.h"
#include "tests/support/scan_writer.h"

namespace loopscope::test {

PlainDrive WrittenLap::first_scans() {
    const PlainDrive& whole = plain_lap();
    return {{whole.scans.begin(), whole.scans.begin() + kScans},
            {whole.poses.begin(), whole.poses.begin() + kScans}};
}

void WrittenLap::write_scans(const OfScan& name) const {
    for (std::size_t scan = 0; scan < kScans; ++scan)
        scratch.write(name(scan), scan_bytes(lap.scans[scan], "pcd"));
}

void WrittenLap::write_numbered_scans(const std::string& folder) const {
    write_scans([&](std::size_t scan) { return fmt::format("{}/{:06}.pcd", folder, scan); });
}

void WrittenLap::write_stamped_scans() const {
    write_scans([](std::size_t scan) { return fmt::format("scans/{}.pcd", stamp_of_scan(scan)); });
}

fs::path WrittenLap::write_rows(const fs::path& name, const OfScan& row,
                                const std::string& heading) const {
    std::string text = heading;
    for (std::size_t scan = 0; scan < kScans; ++scan) text += row(scan) + "\n";
    return scratch.write(name, text);
}

std::vector<BagMessage> WrittenLap::bag_messages(
    const std::string& frame,
    const std::function<std::vector<BagMessage>(std::size_t)>& more) const {
    std::vector<BagMessage> messages;
    for (std::size_t scan = 0; scan < kScans; ++scan) {
        messages.push_back(
            Messages{true}.cloud("/points", stamp_of_scan(scan), frame, lap.scans[scan]));
        if (more) std::ranges::copy(more(scan), std::back_inserter(messages));
    }
    return messages;
}

std::string WrittenLap::seconds(std::size_t scan) {
    return fmt::format("{}.{:09}", stamp_of_scan(scan) / 1'000'000'000,
                       stamp_of_scan(scan) % 1'000'000'000);
}

std::string WrittenLap::place(std::size_t scan) const {
    const Pose& pose = lap.poses[scan];
    return fmt::format(" {:.6f} {:.6f} {:.6f} ", pose(0, 3), pose(1, 3), pose(2, 3));
}

std::string WrittenLap::xyzw(std::size_t scan) const {
    const Eigen::Quaterniond q(lap.poses[scan].linear());
    return fmt::format("{:.9f} {:.9f} {:.9f} {:.9f}", q.x(), q.y(), q.z(), q.w());
}

std::string WrittenLap::wxyz(std::size_t scan) const {
    const Eigen::Quaterniond q(lap.poses[scan].linear());
    return fmt::format("{:.9f} {:.9f} {:.9f} {:.9f}", q.w(), q.x(), q.y(), q.z());
}

std::string WrittenLap::euler(std::size_t scan) const {
    const Pose& T = lap.poses[scan];
    return fmt::format("{:.9f} {:.9f} {:.9f}", std::atan2(T(2, 1), T(2, 2)), -std::asin(T(2, 0)),
                       std::atan2(T(1, 0), T(0, 0)));
}

Drive WrittenLap::open(const fs::path& name) const {
    Job job;
    return open_drive({scratch / name}, job);
}

void WrittenLap::expect_lap(const std::vector<Pose>& poses, double tolerance) const {
    ASSERT_EQ(poses.size(), kScans);
    for (std::size_t scan = 0; scan < kScans; ++scan)
        ASSERT_LT(((poses[0].inverse() * poses[scan]).matrix() -
                   (lap.poses[0].inverse() * lap.poses[scan]).matrix())
                      .norm(),
                  tolerance)
            << "scan " << scan;
}

}  // namespace loopscope::test
