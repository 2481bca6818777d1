#include "core/base/job.h"

#include "core/base/lru_cache.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

TEST(Job, RunsEveryStepOnceAndReportsBothEnds) {
    std::vector<std::size_t> reported;
    Job job([&](const Progress& progress) { reported.push_back(progress.done); });
    std::vector<int> visits(500);
    job.for_each("Counting", visits.size(), [&](std::size_t i) { ++visits[i]; });
    EXPECT_THAT(visits, testing::Each(1));
    EXPECT_THAT(reported, testing::IsSupersetOf({0, 500}));
}

TEST(Job, CancellingStopsTheRemainingSteps) {
    Job job;
    std::atomic<int> steps = 0;
    const auto step = [&](std::size_t) {
        ++steps;
        job.cancel();
    };
    EXPECT_THROW(job.for_each("Counting", 100'000, step), Cancelled);
    EXPECT_LT(steps, 1000);
}

TEST(LruCache, DropsTheLeastRecentlyUsedToStayInBudget) {
    LruCache<char, int> cache(10);
    cache.insert('a', std::make_shared<int>(1), 4);
    cache.insert('b', std::make_shared<int>(2), 4);
    cache.find('a');
    cache.insert('c', std::make_shared<int>(3), 4);
    EXPECT_THAT(cache.find('a'), testing::Pointee(1));
    EXPECT_EQ(cache.find('b'), nullptr);
    EXPECT_THAT(cache.find('c'), testing::Pointee(3));
    EXPECT_EQ(cache.spent(), 8);
}

}  // namespace
}  // namespace loopscope::test
