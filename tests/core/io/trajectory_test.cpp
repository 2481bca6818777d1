#include "core/io/poses/trajectory_file.h"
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

TEST(Trajectory, EachFormGivesTheSamePose) {
    const Scratch scratch;
    for (const char* text : {"5 0 -1 0 1.5 1 0 0 -2 0 0 1 0", "0 -1 0 1.5 1 0 0 -2 0 0 1 0 0 0 0 1",
                             "0 -1 0 1.5\n1 0 0 -2\n0 0 1 0\n0 0 0 1",
                             "1.5 -2 0 0.7071068 0 0 0.7071068", "1.5 -2 0 0 0 0.7071068 0.7071068",
                             "5 1.5 -2 0 0 0 1.5707963", "5 nan 0 0 0 0 0\n6 1.5 -2 0 0 0 90",
                             "5,1.5,-2,0,0.7071068,0,0,0.7071068,0,0,0,0,0,0,0,0,0",
                             "# t px py pz rw rx ry rz\n5 1.5 -2 0 0.7071068 0 0 0.7071068",
                             "Yaw (deg);Y [m];X [m];Fix\n90;-2;1,5;good",
                             "northing,easting,down,roll,pitch,yaw\n-2,1.5,0,0,0,0.0",
                             "%time,field.header.stamp,field.header.frame_id,field.pose.position.x,"
                             "field.pose.position.y,field.pose.position.z,field.pose.orientation.x,"
                             "field.pose.orientation.y,field.pose.orientation.z,field.pose."
                             "orientation.w\n1,2,map,1.5,-2,0,0,0,0.7071068,0.7071068"}) {
        SCOPED_TRACE(text);
        expect_the_pose(read_trajectory(scratch.write("poses.csv", text)));
    }
    expect_the_pose(
        read_trajectory(scratch.write("graph.G2O", "VERTEX_SE2 4 1.5 -2 1.5707963\nFIX 4\n")));
}

TEST(Trajectory, TheUnitOfTimeFollowsFromTheHeaderTheSizeOrTheSteps) {
    const Scratch scratch;
    const auto last_stamp = [&](const std::string& text) {
        return read_trajectory(scratch.write("a.csv", text)).stamps_ns.back();
    };
    EXPECT_EQ(last_stamp("t x y\n0 0 0\n1.037359e-01 1 0"), 103'735'900);
    EXPECT_EQ(last_stamp("t x y\n1326652795280148 0 0"), 1326652795280148000);
    EXPECT_EQ(last_stamp("t x y\n1566279795718079314 0 0"), 1566279795718079314);
    EXPECT_EQ(last_stamp("t x y\n0 0 0\n100 1 0"), 100'000'000);
    EXPECT_EQ(last_stamp("t x y\n1500000000 0 0\n1510000000 1 0"), 1'510'000'000);
    EXPECT_EQ(last_stamp("time_ms x y\n0 0 0\n2 1 0"), 2'000'000);
    EXPECT_EQ(last_stamp("#sec,nsec,x,y\n1583836591,182590976,0.5,0"), 1583836591182590976);
    EXPECT_THAT(error_of([&] { last_stamp("t x y\n1e30 0 0"); }), mentions("line 2", "not a time"));
}

TEST(Trajectory, UtmCoordinatesSurviveWritingAndReading) {
    const Scratch scratch;
    const Pose pose = to_pose({345'678.123456, 4'040'123.654321, 30});
    EXPECT_LT((read_trajectory(scratch.write("a.txt", to_kitti_row(pose))).poses[0].translation() -
               pose.translation())
                  .norm(),
              1e-6);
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
    EXPECT_THAT(error("1 2 3 4 5\n"), mentions("12", "KITTI", "TUM"));
    EXPECT_THAT(error("0 1 2 3 0 0 0 0\n"), mentions("unit quaternion"));
    EXPECT_THAT(error(std::string(2 << 20, '1')), mentions("line 1", "1 MiB"));
    EXPECT_THAT(error(good + "#VALUE! 0 0 0 0 1 0 0 0 0 1 0"), mentions("line 2", "#VALUE!"));
    EXPECT_THAT(error("t x y z qx qy qz\n1 2 3 4 0 0 0\n"), mentions("part of a quaternion"));
    EXPECT_THAT(error("# nothing\n"), mentions("no row of numbers"));
}

}  // namespace
}  // namespace loopscope::test
