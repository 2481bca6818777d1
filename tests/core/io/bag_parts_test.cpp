#include "core/io/drives/scan.h"
#include "tests/support/written_lap.h"

namespace loopscope::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// Scans `first` to `last`, less the last. Each one's x is its number plus `x`.
std::vector<BagMessage> clouds_between(std::size_t first, std::size_t last, float x = 1,
                                       bool cdr = true) {
    std::vector<BagMessage> messages;
    for (std::size_t i = first; i < last; ++i)
        messages.push_back(Messages{cdr}.cloud("/points", stamp_of_scan(i), "lidar",
                                               Cloud(30, {static_cast<float>(i) + x, 2, 3, 4})));
    return messages;
}

TEST(BagParts, AreThoseThatTheMetadataNames) {
    const Scratch scratch;
    scratch.write("run 0.mcap", mcap(clouds_between(0, 10), ""));
    scratch.write("run_1.mcap", mcap(clouds_between(500, 510), ""));  // The recorder was paused.
    scratch.write("run_1.mcap.zstd", "\x28\xB5\x2F\xFD");
    scratch.write("other.mcap", mcap(clouds_between(0, 10, 50), ""));
    for (const char* list : {"\n  - 'run 0.mcap'\n  - run_1.mcap.zstd  # two\n",
                             " [\"run/run 0.mcap\", run_1.mcap]\n"}) {
        scratch.write("metadata.yaml",
                      std::string("rosbag2_bagfile_information:\n  relative_file_paths:") + list +
                          "  version: 5\n");
        const Drive drive = read_drive({scratch.path()});
        EXPECT_EQ(drive.scans.size(), 20);
        EXPECT_THAT(drive.warnings, IsEmpty());
    }
    fs::remove(scratch / "run 0.mcap");
    EXPECT_THAT(read_drive({scratch.path()}).warnings,
                ElementsAre(mentions("run 0.mcap", "cannot be found")));
}

TEST(BagParts, WithoutMetadataLeaveOutBackupsAndCopies) {
    const Scratch scratch;
    scratch.write("run_0.mcap", mcap(clouds_between(0, 10), ""));
    scratch.write("run_1.mcap", mcap(clouds_between(10, 20), ""));
    scratch.write("run_1.orig.mcap", mcap(clouds_between(10, 18), ""));
    EXPECT_THAT(read_drive({scratch.path()}).warnings, IsEmpty());
    write_sqlite_bag(scratch / "whole.db3", clouds_between(0, 20));
    const Drive drive = read_drive({scratch.path()});
    ASSERT_EQ(drive.scans.size(), 20);
    EXPECT_EQ(read_scan(drive, 19).cloud[0].x, 20);
    EXPECT_THAT(drive.warnings,
                ElementsAre(mentions("run_0.mcap", "repeats"), mentions("run_1.mcap", "repeats")));
    scratch.write("x.bag", ros1_bag(clouds_between(0, 20, 1, false), "none"));
    EXPECT_THAT(read_drive({scratch.path()}).warnings,
                testing::Contains(mentions("x.bag", "converted copy")));
}

TEST(BagParts, ThatOverlapInTimeAreSeparateRecordings) {
    const Scratch scratch;
    scratch.write("a.mcap", mcap(clouds_between(0, 20), ""));
    for (const std::size_t first : {0, 8}) {
        scratch.write("b.mcap", mcap(clouds_between(first, first + 20, 50), ""));
        EXPECT_THAT(error_of([&] { read_drive({scratch.path()}); }),
                    mentions("a.mcap", "b.mcap", "overlap in time", "Open one"));
    }
}

TEST(Mcap, MayBeCompressedByMessageOrHaveLongerRecords) {
    const Scratch scratch;
    for (const std::string& bytes :
         {mcap(clouds_between(0, 12), "message"), mcap(clouds_between(0, 12), "lz4", "later")}) {
        const Drive drive = read_drive({scratch.write("a.mcap", bytes)});
        ASSERT_EQ(drive.scans.size(), 12);
        EXPECT_EQ(read_scan(drive, 11).cloud[0].x, 12);
        EXPECT_THAT(drive.warnings, IsEmpty());
    }
}

}  // namespace
}  // namespace loopscope::test
