#include "core/io/trajectory_file.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

void expect_the_pose(const Trajectory& trajectory) {
    ASSERT_EQ(trajectory.poses.size(), 1);
    EXPECT_TRUE(trajectory.poses[0].isApprox(to_pose({1.5, -2, 90}), 1e-6))
        << trajectory.poses[0].matrix();
}

TEST(Trajectory, KittiRowsReadAlikeHoweverTheyAreTyped) {
    const Scratch scratch;
    for (const char* text :
         {"0 -1 0 1.5 1 0 0 -2 0 0 1 0\n",
          "\n# poses\n 0\t-1 0 +1.5e0 1 0 0 -2 0 0 1 0 # first\n\n",
          "My drive\n0,-1,0,1.5,1,0,0,-2,0,0,1,0,\n", "0;-1;0;1,5;1;0;0;-2;0;0;1;0",
          "0 -1 0 1,5 1 0 0 -2 0 0 1 0", "\"0\", \"-1\", 0, 1.5, 1, 0, 0, −2, 0, 0, 1, 0"}) {
        SCOPED_TRACE(text);
        expect_the_pose(read_trajectory(scratch.write("poses.txt", text)));
    }
}

TEST(Trajectory, TumRowsKeepTheirNanoseconds) {
    const Scratch scratch;
    const Trajectory trajectory = read_trajectory(scratch.write(
        "tum.txt", "t x y z qx qy qz qw\n1357847247.396864001 1.5 -2 0 0 0 0.7071068 0.7071068\n"));
    expect_the_pose(trajectory);
    EXPECT_THAT(trajectory.stamps_ns, testing::ElementsAre(1357847247396864001));
}

TEST(Trajectory, AHeaderGivesTheOrderOfTumColumns) {
    const Scratch scratch;
    expect_the_pose(read_trajectory(scratch.write(
        "tum.csv", "Time,QW,QX,QY,QZ,TX,TY,TZ\n5,0.7071068,0,0,0.7071068,1.5,-2,0\n")));
}

TEST(Trajectory, StampUnitsFollowFromTheirSize) {
    EXPECT_EQ(parse_stamp_ns("1.037359e-01"), 103'735'900);
    EXPECT_EQ(parse_stamp_ns("1326652795280148"), 1326652795280148000);
    EXPECT_EQ(parse_stamp_ns("1566279795718079314"), 1566279795718079314);
    EXPECT_EQ(parse_stamp_ns("1e30"), std::nullopt);
}

TEST(Trajectory, BadRowsAreRefusedWithTheirLine) {
    const Scratch scratch;
    const std::string good = "1 0 0 0 0 1 0 0 0 0 1 0\n";
    const auto error = [&](const std::string& text) {
        return error_of([&] { read_trajectory(scratch.write("poses.txt", text)); });
    };
    EXPECT_THAT(error(good + "1 0 0 0 0 1"), mentions("poses.txt, line 2", "6 values", "cut off"));
    EXPECT_THAT(error(good + "1 0 0 nan 0 1 0 0 0 0 1 0"), mentions("line 2", "value 4"));
    EXPECT_THAT(error("1 0 0 O 0 1 0 0 0 0 1 0\n" + good), mentions("line 1", "value 4"));
    EXPECT_THAT(error(good + "1 0 0 0 1 0 0 0 1 5 6 7"), mentions("line 2", "not a rotation"));
    EXPECT_THAT(error("1 2 3\n"), mentions("12", "KITTI", "TUM"));
    EXPECT_THAT(error("0 1 2 3 0 0 0 0\n"), mentions("unit quaternion"));
    EXPECT_THAT(error("# t px py pz rw rx ry rz\n0 1 2 3 1 0 0 0\n"), mentions("order of columns"));
    EXPECT_THAT(error(good + "#VALUE! 0 0 0 0 1 0 0 0 0 1 0"), mentions("line 2", "#VALUE!"));
    EXPECT_THAT(error("# nothing\n"), mentions("no row of numbers"));
}

}  // namespace
}  // namespace loopscope::test
