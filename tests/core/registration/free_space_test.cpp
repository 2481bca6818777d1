#include "core/registration/free_space.h"

#include <gtest/gtest.h>

namespace loopscope::test {
namespace {

/// What a 2-D LiDAR sees from the middle of a room that is 6 m wide, up to a wall ahead.
Cloud room_up_to(double ahead_m) {
    Cloud cloud;
    for (double angle = -kPi / 2 + 0.001; angle < kPi / 2; angle += kPi / 720) {
        const double range_m = std::min(ahead_m / std::cos(angle), 3 / std::abs(std::sin(angle)));
        cloud.push_back({static_cast<float>(range_m * std::cos(angle)),
                         static_cast<float>(range_m * std::sin(angle)), 0, 0});
    }
    return cloud;
}

double conflicts_between(const Cloud& one, const Cloud& other, const Pose2& T_one_other = {}) {
    const auto space_of = [](const Cloud& scan) {
        return FreeSpace(Structure(scan), GicpCloud(scan, 0.1));
    };
    return space_of(one).conflicts_with(space_of(other), to_pose(T_one_other));
}

TEST(FreeSpace, OneRoomFromTwoPlacesHasNoConflict) {
    EXPECT_LT(conflicts_between(room_up_to(6), room_up_to(4), {2, 0, 0}), 0.02);
}

TEST(FreeSpace, AWallWhereTheOtherScanSawThroughConflictsEitherWayRound) {
    const double conflicts = conflicts_between(room_up_to(6), room_up_to(4));
    EXPECT_GT(conflicts, 0.15);
    EXPECT_DOUBLE_EQ(conflicts_between(room_up_to(4), room_up_to(6)), conflicts);
}

TEST(FreeSpace, PassersByAreNoWalls) {
    Cloud crowded = room_up_to(6);
    for (std::size_t ray = 0; ray < crowded.size(); ++ray) {
        if (ray % 120 < 12) crowded[ray] = {crowded[ray].x / 2, crowded[ray].y / 2, 0, 0};
    }
    EXPECT_LT(conflicts_between(room_up_to(6), crowded), 0.02);
}

}  // namespace
}  // namespace loopscope::test
