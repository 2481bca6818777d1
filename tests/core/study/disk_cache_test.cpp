#include <string>
#include <thread>
#include <vector>

#include "core/base/disk_cache.h"
#include "core/project/open_drive.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

std::vector<fs::path> files_under(const fs::path& folder) {
    std::vector<fs::path> files;
    for (const auto& entry : fs::recursive_directory_iterator(folder)) {
        if (entry.is_regular_file()) files.push_back(entry.path());
    }
    return files;
}

TEST(DiskCache, TakesADamagedOrDeletedFileForAMiss) {
    const Scratch scratch;
    DiskCache cache(scratch / "cache", 1 << 20);
    cache.store("key", "value");
    EXPECT_EQ(cache.find("key"), "value");
    EXPECT_EQ(cache.find("other"), std::nullopt);
    const fs::path file = files_under(scratch.path()).at(0);
    const std::string whole = read_file(file);
    for (const std::string& damaged : {whole.substr(0, whole.size() - 1),
                                       whole.substr(0, whole.size() - 1) + "E", std::string("x")}) {
        write_atomically(file, damaged);
        EXPECT_EQ(cache.find("key"), std::nullopt);
    }
    fs::remove_all(scratch / "cache");
    cache.store("key", "again");
    EXPECT_EQ(cache.find("key"), "again");
    DiskCache(scratch.write("a file", "x") / "cache", 1 << 20).store("key", "value");
}

TEST(DiskCache, StaysWithinItsBudgetAndKeepsWhatIsInUse) {
    const Scratch scratch;
    DiskCache cache(scratch.path(), 400'000);
    for (int i = 0; i < 200; ++i) {
        cache.store(std::to_string(i), std::string(8000, 'x'));
        ASSERT_TRUE(cache.find("0")) << i;
        ASSERT_LE(files_under(scratch.path()).size() * 8000, 400'000);
    }
    EXPECT_FALSE(cache.find("1"));
    EXPECT_TRUE(cache.find("199"));
}

TEST(DiskCache, TwoUsersOfOneFolderNeverSeeHalfAValue) {
    const Scratch scratch;
    const auto use = [&](char letter) {
        DiskCache cache(scratch.path(), 10 << 20);
        for (int i = 0; i < 200; ++i) {
            cache.store("key", std::string(100'000, letter));
            EXPECT_THAT(cache.find("key"),
                        testing::Optional(
                            testing::AnyOf(std::string(100'000, 'a'), std::string(100'000, 'b'))));
        }
    };
    const std::jthread other(use, 'a');
    use('b');
}

class KeptRuns : public testing::Test {
protected:
    /// The matches, and what had to be computed for them.
    std::pair<std::vector<std::tuple<int, double, double>>, std::string> run(
        const UserConfig& user_config) const {
        std::string activities;
        Job job([&](const Progress& progress) { activities += progress.activity; });
        StudyOptions options;
        options.budget.disk = std::make_shared<DiskCache>(scratch / "cache", 1 << 30);
        Study study(read_drive({drive}), std::nullopt, {}, job, options);
        std::vector<std::tuple<int, double, double>> matches;
        for (const Loop& loop : study.run(study.resolve(user_config), job).loops)
            matches.emplace_back(loop.match, loop.distance,
                                 loop.pose ? loop.pose->T_match_query.matrix().sum() : 0);
        return {matches, study.retrieval().queries().cached_scan_bytes() > 0
                             ? activities + "read scans"
                             : activities};
    }

    Scratch scratch;
    fs::path drive = write_block_drive(scratch / "lap");
};

TEST_F(KeptRuns, ASecondRunReadsNoScanAndGivesTheSameLoops) {
    const auto [first, first_work] = run({});
    const auto [second, second_work] = run({});
    EXPECT_THAT(first_work, mentions("read scans"));
    EXPECT_THAT(second_work,
                testing::Not(testing::AnyOf(mentions("read scans"), mentions("Comparing"),
                                            mentions("Estimating"))));
    EXPECT_EQ(first, second);
}

TEST_F(KeptRuns, AChangedParameterOrScanIsNotServedFromTheCache) {
    const auto first = run({}).first;
    UserConfig changed;
    changed.assign("consensus.max_offset_m=3");
    EXPECT_NE(run(changed).first, first);
    const fs::path scans = drive / "sequences/00/velodyne";
    write_atomically(scans / "000060.bin", read_file(scans / "000003.bin"));
    EXPECT_NE(run({}).first, first);
}

}  // namespace
}  // namespace loopscope::test
