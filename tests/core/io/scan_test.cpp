#include "core/io/drives/scan.h"

#include <cstring>

#include "core/io/png.h"
#include "core/io/scans/kitti_bin.h"
#include "tests/support/bytes.h"
#include "tests/support/real_data.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using namespace std::string_literals;

std::string pcd_header(const std::string& encoding, const std::string& points = "2") {
    return "# a comment\nFIELDS ring x y z intensity\nSIZE 2 4 4 8 1\nTYPE U F F F U\nCOUNT 1 1 1 "
           "1 1\n"
           "WIDTH 0\nHEIGHT 0\nPOINTS " +
           points + "\nDATA " + encoding + "\n";
}

/// The same two points in each encoding. The LZF block is two literal runs.
std::vector<std::string> pcd_files() {
    using U8 = std::uint8_t;
    using U16 = std::uint16_t;
    return {pcd_header("ascii") + "7 1 2 3 200\r\n8 -4 5 6 9\n",
            pcd_header("binary") +
                bytes_of(U16{7}, 1.F, 2.F, 3.0, U8{200}, U16{8}, -4.F, 5.F, 6.0, U8{9}),
            pcd_header("binary_compressed") + bytes_of(40U, 38U, U8{19}, U16{7}, U16{8}, 1.F, -4.F,
                                                       2.F, 5.F, U8{17}, 3.0, 6.0, U8{200}, U8{9})};
}

TEST(Scan, PcdReadsAlikeInEveryEncoding) {
    const Scratch scratch;
    for (const std::string& content : pcd_files()) {
        EXPECT_EQ(as_kitti_bin(read_scan(scratch.write("scan.PCD", content)).cloud),
                  bytes_of(1.F, 2.F, 3.F, 200.F, -4.F, 5.F, 6.F, 9.F));
    }
}

TEST(Scan, ACutOffPcdSaysSoWhereverItIsCut) {
    const Scratch scratch;
    for (const std::string& content : pcd_files()) {
        for (std::size_t length = 1; length + 2 < content.size(); ++length) {
            EXPECT_THAT(
                error_of([&] { read_scan(scratch.write("cut.pcd", content.substr(0, length))); }),
                mentions("cut.pcd"))
                << length;
        }
        EXPECT_THAT(error_of([&] {
                        read_scan(scratch.write("cut.pcd", content.substr(0, content.size() - 4)));
                    }),
                    mentions("cut off"));
    }
}

TEST(Scan, AHeaderIsNotBelievedBeyondTheFile) {
    const Scratch scratch;
    EXPECT_THAT(
        error_of([&] { read_scan(scratch.write("big.pcd", pcd_header("binary", "2000000000"))); }),
        mentions("line 8", "up to 50,000,000"));
    EXPECT_THAT(error_of([&] {
                    read_scan(scratch.write("big.pcd", pcd_header("binary", "40000000") + "x"));
                }),
                mentions("cut off"));
}

TEST(Scan, InvalidPointsAreDroppedAndCounted) {
    const Scratch scratch;
    const Cloud stored = {
        {1, 2, 3, NAN}, {NAN, 0, 1}, {0, INFINITY, 1}, {0, 0, 0, 5}, {0, 0, 1, 4}};
    const Scan scan = read_scan(scratch.write("scan.bin", as_kitti_bin(stored)));
    EXPECT_EQ(as_kitti_bin(scan.cloud), bytes_of(1.F, 2.F, 3.F, 0.F, 0.F, 0.F, 1.F, 4.F));
    EXPECT_EQ(scan.dropped, 3);
}

TEST(Scan, BadFilesGetAMessageWithTheCause) {
    const Scratch scratch;
    const auto error = [&](const char* name, const std::string& content) {
        return error_of([&] { read_scan(scratch.write(name, content)); });
    };
    EXPECT_THAT(error("a.bin", bytes_of(1.F, 2.F, 3.F, 4.F, 1.F, 2.F, 3.F, 4.F, 1.F, 2.F, 'x')),
                mentions("a.bin", "point 3", "cut off"));
    EXPECT_THAT(error("b.bin", ""), mentions("b.bin", "empty"));
    EXPECT_THAT(error("c.bin", std::string(32, '\0')), mentions("c.bin", "no valid point"));
    EXPECT_THAT(error("d.bin", std::string(64, '\x7E')), mentions("d.bin", "float32"));
    EXPECT_THAT(error("e.png", "\x89PNG\r\n"), mentions("e.png", "cut off"));
    EXPECT_THAT(error("f.e57", "x"), mentions("f.e57", ".pcd"));
    EXPECT_THAT(error_of([&] { read_scan(scratch / "g.pcd"); }), mentions("g.pcd", "no such file"));
}

TEST(Scan, Float64PointsAreToldFromFloat32ByTheirContent) {
    const Scratch scratch;
    EXPECT_EQ(as_kitti_bin(
                  read_scan(scratch.write("a.bin", bytes_of(1.1, 2.2, 3.3, 4.4, -5.7, 6.6))).cloud),
              bytes_of(1.1F, 2.2F, 3.3F, 0.F, 4.4F, -5.7F, 6.6F, 0.F));
    const Cloud near = {{1, 2, 0, 0}, {0.5F, 1, 2, 0}, {3, 0.25F, 1, 1}};
    EXPECT_EQ(as_kitti_bin(read_scan(scratch.write("b.bin", as_kitti_bin(near))).cloud),
              as_kitti_bin(near));
}

TEST(Scan, APixelBecomesAColumnOfPointsAtItsPlace) {
    const Scratch scratch;
    std::vector<Rgb> pixels(std::size_t{151} * 151);
    pixels[70 * 151 + 80] = {77, 77, 77};  // 5 cells ahead, 5 to the right, 3 points high
    write_png(scratch / "bev.png", pixels, 151);

    const Scan scan = read_scan(scratch / "bev.png");
    ASSERT_EQ(scan.cloud.size(), 3);
    EXPECT_FLOAT_EQ(scan.cloud[2].x, 2.2F);
    EXPECT_FLOAT_EQ(scan.cloud[2].y, -1.8F);
    EXPECT_FLOAT_EQ(scan.cloud[2].z, 0.8F);
    EXPECT_FLOAT_EQ(
        read_scan(scratch / "bev.png", ParameterValues().set(kImagePixel, 1.0)).cloud[0].x, 5.5F);
}

TEST(Scan, RealFilesHaveTheirKnownCounts) {
    SKIP_WITHOUT_REAL_DATA();
    for (const char* name : {"ascii", "ascii_with_underscore", "binary", "binary_compressed"}) {
        const Cloud cloud = read_scan(real_data("formats/pcd/"s + name + ".pcd")).cloud;
        ASSERT_EQ(cloud.size(), 213) << name;
        EXPECT_FLOAT_EQ(cloud[1].y, 0.35641F) << name;
    }
    EXPECT_EQ(read_scan(real_data("nclt-campus/scans/0.pcd")).cloud.size(), 1934);
    EXPECT_EQ(read_scan(real_data("formats/nuscenes.pcd.bin")).cloud.size(), 34'688);
}

}  // namespace
}  // namespace loopscope::test
