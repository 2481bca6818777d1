#include <cmath>

#include "core/base/random.h"
#include "core/io/drives/drive.h"
#include "core/io/drives/scan.h"
#include "core/io/png.h"
#include "core/io/reading.h"
#include "tests/support/bytes.h"
#include "tests/support/layout_writer.h"
#include "tests/support/real_data.h"
#include "tests/support/scan_writer.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

std::string format_of(const fs::path& file) {
    return read_lone_scan({file}).recording->scan_format;
}

void expect_each_format_is_told_apart(Cloud cloud) {
    const Scratch scratch;
    std::erase_if(cloud, [](const Point& point) { return std::hypot(point.x, point.y) > 90; });
    cloud.resize(cloud.size() / 120 * 120);  // so that the size fits many formats
    for (const std::string& format : kWrittenScanFormats) {
        SCOPED_TRACE(format);
        const fs::path file =
            scratch.write("scan" + scan_extension(format), scan_bytes(cloud, format));
        EXPECT_EQ(format_of(file), scan_extension(format) == ".bin" ? format : format.substr(0, 3));
        const Cloud read = read_scan(file).cloud;
        ASSERT_EQ(read.size(), cloud.size());
        EXPECT_THAT(
            read.back(),
            testing::FieldsAre(
                testing::FloatNear(cloud.back().x, 0.003),
                testing::FloatNear(cloud.back().y, 0.003),
                testing::FloatNear(cloud.back().z, 0.003),
                testing::FloatNear(format.ends_with("-xyz") ? 0 : cloud.back().intensity, 0.99)));
    }
}

TEST(ScanFormats, AreToldApartByContentInAnyOrderOfPoints) {
    Cloud cloud = plain_lap().scans[7];
    expect_each_format_is_told_apart(cloud);
    Random random(3);
    for (Point& point : cloud) std::swap(point, cloud[random.below(cloud.size())]);
    expect_each_format_is_told_apart(cloud);
}

TEST(ScanFormats, AreToldApartOnRealPoints) {
    SKIP_WITHOUT_REAL_DATA();
    for (const char* name :
         {"kitti-scans/08/000720.bin", "formats/nuscenes.pcd.bin",
          "formats/helipr/LiDAR/Avia/000000.bin", "formats/nclt/velodyne_sync/1326652795280148.bin",
          "nclt-campus/scans/100.pcd"}) {
        SCOPED_TRACE(name);
        Cloud cloud = read_scan(real_data(name)).cloud;
        cloud.resize(std::min<std::size_t>(cloud.size(), 30'000));
        expect_each_format_is_told_apart(cloud);
    }
}

TEST(ScanFormats, ACutOffFileIsNotTakenForAnotherFormat) {
    const Scratch scratch;
    const fs::path file = scratch.write(
        "a.bin", scan_bytes(plain_lap().scans[0], "kitti").substr(0, std::size_t{24} * 1001));
    EXPECT_THAT(error_of([&] { read_scan(file); }), mentions("a.bin", "16-byte", "cut off"));
}

TEST(ScanFormats, WhereTwoReadingsFitBothAreNamed) {
    const Scratch scratch;
    Random random(1);
    std::string bytes;
    for (int i = 0; i < 2400; ++i) bytes += bytes_of(static_cast<float>(random.uniform(1, 9)));
    const fs::path file = scratch.write("scans/0.bin", bytes);
    EXPECT_THAT(error_of([&] { read_drive({scratch.path()}); }),
                mentions("0.bin", "--format kitti", "--format float32-xyz"));
    EXPECT_EQ(read_scan(read_drive({.path = scratch.path(), .format = "kitti"}), 0).cloud.size(),
              600);
    EXPECT_EQ(read_scan(read_lone_scan({.path = file, .format = "float32-xyz"}), 0).cloud.size(),
              800);
}

TEST(ScanFormats, AnOxfordImageGivesRangesAtItsBeamsAngles) {
    const Scratch scratch;
    constexpr int kColumns = 300;
    std::vector<Rgb> pixels(std::size_t{106} * kColumns);
    const auto put = [&](int row, int value) {
        const auto grey = static_cast<std::uint8_t>(value);
        pixels[row * kColumns + 5] = {grey, grey, grey};
    };
    put(31, 77);  // the lowest beam sees 10 m far, at an azimuth of 90°
    for (const auto& [row, value] : {std::pair(94, 5000), {96, 9000}}) {
        put(row, value % 256);
        put(row + 1, value / 256);
    }
    write_png(scratch / "raw.png", pixels, kColumns);
    using testing::FloatNear;
    EXPECT_THAT(read_scan(scratch / "raw.png").cloud,
                testing::ElementsAre(testing::FieldsAre(
                    FloatNear(-8.601, 0.001), FloatNear(0, 0.001), FloatNear(-5.010, 0.001), 77)));
}

TEST(ScanFormats, PointsInUtmComeBackToTheSensorExactly) {
    const Scratch scratch;
    scratch.write("0.bin",
                  bytes_of(345'679.123, 4'040'001.004, 20.0, 345'670.001, 4'040'003.333, 21.7));
    scratch.write("poses.txt", to_kitti_row(to_pose({345'678.123, 4'040'000.001, 90})));
    DriveSource source{scratch.path()};
    EXPECT_THAT(error_of([&] { read_scan(read_drive(source), 0); }),
                mentions("0.bin", "input.frame=world"));
    source.reading.set(kScanFrame, "world");
    using testing::FloatNear;
    EXPECT_THAT(read_scan(read_drive(source), 0).cloud[0],
                testing::FieldsAre(FloatNear(1.003, 1e-5), FloatNear(-1, 1e-5), 20, 0));
}

TEST(ScanFormats, PerPointTimesInAnyUnitBecomePhasesOfTheSweep) {
    for (const auto& [field, start, step] :
         {std::tuple("t", 0.0, 25e6), std::tuple("time", -0.1, 0.025),
          std::tuple("timestamp", 1.7e9, 0.025)}) {
        const Scratch scratch;
        std::string text = std::string("VERSION 0.7\nFIELDS x y z ") + field +
                           "\nSIZE 4 4 4 8\nTYPE F F F F\nCOUNT 1 1 1 1\nWIDTH 5\nHEIGHT 1\nPOINTS "
                           "5\nDATA ascii\n";
        for (int i = 0; i < 5; ++i)
            text += (i == 1 ? "nan 2 3 " : "1 2 3 ") + std::to_string(start + i * step) + "\n";
        const Sweep sweep = read_sweep(read_lone_scan({scratch.write("a.pcd", text)}), 0);
        EXPECT_THAT(sweep.phases,
                    testing::Pointwise(testing::FloatNear(1e-3F), {-0.5F, 0.0F, 0.25F, 0.5F}))
            << field;
        EXPECT_NEAR(sweep.duration_s, 0.1, 1e-4) << field;
    }
}

TEST(ScanFormats, EveryRealFileHasItsKnownCount) {
    SKIP_WITHOUT_REAL_DATA();
    for (const auto& [name, format, count] :
         {std::tuple("formats/nclt/velodyne_sync/1326652795280148.bin", "nclt", 23'546),
          {"formats/helipr/LiDAR/Avia/000000.bin", "helipr-avia", 12'320},
          {"formats/pointnetvlad/1.bin", "pointnetvlad", 4096},
          {"formats/ros/pointcloud2.cdr", "cdr", 64'000},
          {"pairs/ply/source.ply", "ply", 69'792}}) {
        const Scan scan = read_scan(real_data(name));
        EXPECT_EQ(format_of(real_data(name)), format);
        EXPECT_EQ(scan.cloud.size() + scan.dropped, count) << name;
    }
}

}  // namespace
}  // namespace loopscope::test
