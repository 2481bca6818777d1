#include <gmock/gmock.h>

#include <algorithm>

#include "core/base/random.h"
#include "core/methods/key_index.h"
#include "tests/support/method_harness.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

struct BareKey : KeyedDescriptor {
    std::size_t bytes() const override { return 0; }
};

TEST(KeyIndex, FindsNearlyEveryNearestKeyOfALargeMapAndNoLateOne) {
    constexpr int kEntries = KeyIndex::kExactUpTo + 1000;
    constexpr int kAmong = kEntries - 100;
    Random random(1);
    const auto random_key = [&] {
        auto one = std::make_shared<BareKey>();
        while (one->key.size() < 8) one->key.push_back(static_cast<float>(random.uniform()));
        return one;
    };
    KeyIndex index(8);
    IncrementalKdTree exact(8);
    for (int i = 0; i < kEntries; ++i) {
        const auto one = random_key();
        index.add(one);
        exact.add(one->key);
    }
    int agreed = 0;
    for (int i = 0; i < 200; ++i) {
        const auto query = random_key();
        const auto found = index.shortlist(*query, 10, kAmong);
        ASSERT_EQ(found.size(), 10);
        ASSERT_LT(std::ranges::max(found, {}, &Neighbour::entry).entry, kAmong);
        agreed += found[0].entry == exact.nearest(query->key, 1, kAmong)[0].entry ? 1 : 0;
    }
    EXPECT_GE(agreed, 196);
}

TEST(RingKeys, FindATurnedAndMovedPlaceAmongMoreThanAreCorrelated) {
    const MethodHarness harness("ring", "auto", random_structure(0),
                                {"ground.removal=none", "ring.exhaustive_up_to=0"});
    const auto index = harness.method().make_index();
    for (int seed = 0; seed < 400; ++seed) index->add(harness.describe(random_structure(seed)));
    for (int seed = 0; seed < 400; seed += 40)
        EXPECT_EQ(index
                      ->shortlist(
                          *harness.describe(seen_from({2, -1, 0.9 * seed}, random_structure(seed))),
                          1, 400)
                      .at(0)
                      .entry,
                  seed);
}

}  // namespace
}  // namespace loopscope::test
