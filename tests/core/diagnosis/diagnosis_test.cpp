#include <fmt/format.h>

#include <set>

#include "core/diagnosis/diagnose.h"
#include "core/diagnosis/remedy.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/reading.h"
#include "core/io/scans/kitti_bin.h"
#include "core/preprocess/parameters.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "tests/support/method_harness.h"
#include "tests/support/real_data.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace loopscope::test {
namespace {

using Words = std::vector<std::string>;

struct Stop {
    Pose2 reference;
    Cloud structure;  // in the sensor's frame
};

/// A drive of a few scans, whose last is built to fail in one way.
struct Story {
    std::vector<Stop> stops;
    std::string says;
    bool can_be_mended = false;
    Words settings;
    std::string method = "fresco";
};

Cloud with_symmetry(const Cloud& cloud, int folds) {
    Cloud all;
    for (int fold = 0; fold < folds; ++fold)
        all = joined(std::move(all), seen_from({0, 0, 360.0 * fold / folds}, cloud));
    return all;
}

/// Has the same ring key as the original, and another descriptor.
Cloud mirrored(Cloud cloud) {
    for (Point& point : cloud) point.y = -point.y;
    return cloud;
}

Cloud corridor() {
    Cloud walls;
    for (int column = -300; column <= 300; ++column) {
        for (int level = 0; level < 10; ++level) {
            for (const float y : {-4.0F, 7.0F})
                walls.push_back({0.1F * static_cast<float>(column), y,
                                 0.4F * static_cast<float>(level) - 1.4F});
        }
    }
    return walls;
}

Story story_of(Cause cause) {
    const Cloud place = random_structure(1);
    const Stop first{{0, 0, 0}, place};
    const Stop away{{200, 0, 0}, random_structure(2)};
    const Stop again{{1.5, 1, 20}, seen_from({1.5, 1, 20}, place)};
    const auto tuned = [&](const std::string& setting, const std::string& says) {
        return Story{{first, away, again}, says, true, {setting}};
    };
    const auto unchanged_at = [&](const Pose2& pose, const Cloud& cloud, const std::string& says) {
        return Story{{{{0, 0, 0}, cloud}, away, {pose, cloud}}, says};
    };
    const auto of_triangles = [](std::vector<Stop> stops, const std::string& setting,
                                 const std::string& says) {
        return Story{std::move(stops), says, false, {setting, "std.threshold=0.6"}, "std"};
    };
    switch (cause) {
        case Cause::unreadable:
            return {{first, away, again}, "000002.bin"};
        case Cause::too_recent:
            return tuned("protocol.exclude_m=500", "of travel back");
        case Cause::no_plane:
            return of_triangles({first, away, again}, "std.voxel_m=0.2", "no voxel of the query");
        case Cause::too_few_keypoints:
            return of_triangles({first, away, again}, "std.pixel_points=200", "only 0 keypoints");
        case Cause::too_few_votes:
            return of_triangles({first, away, {again.reference, random_poles(9, 30)}},
                                "std.pixel_points=6", "and 5 are needed");
        case Cause::failed_verification:
            return of_triangles({{first.reference, random_poles(3, 12)},
                                 away,
                                 {again.reference, mirrored(random_poles(3, 12))}},
                                "std.pixel_points=6", "no motion fits");
        case Cause::not_shortlisted:
            return {{first, {away.reference, mirrored(again.structure)}, again},
                    "is number 2 in the shortlist",
                    true,
                    {"scan-context.candidates=1"},
                    "scan-context"};
        case Cause::outranked:
            return {{first, {away.reference, again.structure}, again}, "outranked by scan 1"};
        case Cause::look_alike:
            return {{first, away, {{400, 0, 0}, again.structure}}, "scan 0, 400 m away", true};
        case Cause::over_threshold:
            return tuned("fresco.threshold=0.0001", "over the threshold");
        case Cause::rejected:
            return tuned("gate.max_offset_m=1", "gate.max_offset_m");
        case Cause::no_pose:
            return {{{{0, 0, 0}, {}}, {{40, 0, 0}, place}, {{1, 0, 0}, {}}},
                    "no pose",
                    false,
                    {},
                    "bvmatch"};
        case Cause::half_turn_twin:
            return unchanged_at({0, 0, 180}, with_symmetry(place, 2), "180° off");
        case Cause::wrong_yaw:
            return unchanged_at({0, 0, 120}, with_symmetry(place, 3), "120.0° off");
        case Cause::wrong_translation:
            return unchanged_at({5, 0, 0}, corridor(), "5.0 m off");
        case Cause::odometry:
            return {{first, away, again}, "lost to the odometry"};
        case Cause::outside_radius:
            return tuned("protocol.radius_m=1.5", "1.80 m away");
        case Cause::reference_in_doubt:
            return {{first, away, {{5, -3, 40}, again.structure}}, "may be wrong"};
        case Cause::label_conflict:
            return {{first, away, {{136, 0, 0}, again.structure}},
                    "You labelled scan 0 true, but the reference puts it 136 m away"};
    }
    return {};
}

std::set<int> queries_with(Outcome outcome, const Result& result) {
    std::set<int> queries;
    for (const Loop& loop : result.loops) {
        if (outcome_of(loop, threshold_of(result)) == outcome) queries.insert(loop.query);
    }
    return queries;
}

/// Applies the remedy in a study of its own, and counts the changes afresh.
void expect_promise_kept(const Drive& drive, const Result& before, const Remedy& remedy) {
    Job job;
    Study study(drive, std::nullopt, {}, job);
    const Result after = study.run(study.resolve(remedy.user_config), job);
    const auto only_in = [](Outcome outcome, const Result& one, const Result& other) {
        std::set<int> queries = queries_with(outcome, one);
        for (const int query : queries_with(outcome, other)) queries.erase(query);
        return static_cast<int>(queries.size());
    };
    const Effect seen{
        only_in(Outcome::true_loop, after, before), only_in(Outcome::true_loop, before, after),
        only_in(Outcome::false_loop, after, before), only_in(Outcome::false_loop, before, after)};
    EXPECT_EQ(remedy.effect, seen) << remedy.message;
}

class EachCause : public testing::TestWithParam<std::size_t> {
protected:
    static Cause cause() { return static_cast<Cause>(GetParam()); }

    Drive write_drive(const Story& story) const {
        std::string poses;
        for (std::size_t scan = 0; scan < story.stops.size(); ++scan) {
            const Stop& stop = story.stops[scan];
            scratch_.write(fmt::format("velodyne/{:06}.bin", scan),
                           as_kitti_bin(joined(flat_ground(1.8F), stop.structure)));
            poses += fmt::format("{} {}\n", scan, to_place_and_quaternion(to_pose(stop.reference)));
        }
        scratch_.write("poses.txt", poses);
        Drive drive = read_drive({scratch_.path()});
        if (cause() == Cause::odometry) {
            drive.odometry = {to_pose({0, 0, 0}), to_pose({200, 0, 0}), to_pose({400, 0, 0})};
            drive.reading.set(kScanOdometry, "never");
        }
        if (cause() == Cause::unreadable) fs::resize_file(drive.scans.back(), 5);
        return drive;
    }

private:
    Scratch scratch_;
};

TEST_P(EachCause, IsFoundInASceneBuiltToFailThatWay) {
    const Story story = story_of(cause());
    const Drive drive = write_drive(story);
    Job job;
    Study study(drive, std::nullopt, {}, job);
    UserConfig user_config = user_config_of(story.method, "auto", story.settings);
    if (const auto& threshold = *study.resolve(user_config).method->threshold;
        !user_config.overrides.contains(threshold))
        user_config.overrides.set(threshold, threshold.max);
    if (cause() == Cause::label_conflict) user_config.label({2, 0}, true);
    const Result result = study.run(study.resolve(user_config), job);

    const std::vector<Failure> failures = diagnose(study, result, threshold_of(result), job, 2);
    ASSERT_EQ(failures.size(), 1);
    const Failure& failure = failures.front();
    EXPECT_EQ(names_of(failure.cause).key, names_of(cause()).key);
    EXPECT_THAT(failure.message, mentions(story.says));
    if (failure.evidence) {
        EXPECT_EQ(failure.evidence->is_corridor(), cause() == Cause::wrong_translation);
    }
    if (!story.can_be_mended) return;
    const std::vector<Remedy> remedies = try_remedies(study, result, failure, job);
    ASSERT_FALSE(remedies.empty());
    EXPECT_TRUE(remedies.front().mends);
    for (const Remedy& remedy : remedies) expect_promise_kept(drive, result, remedy);
}

INSTANTIATE_TEST_SUITE_P(Diagnosis, EachCause, testing::Range<std::size_t>(0, kCauseNames.size()));

TEST(Diagnosis, BlamesTheShortlistOnlyWhereALongerOneWouldWin) {
    Job job;
    const auto study = open_study({{"sample"}}, job);
    const ResolvedConfig config = study->resolve(
        user_config_of("fresco", "auto", {"fresco.candidates=2", "consistency.enabled=false"}));
    const Result result = study->run(config, job);
    const std::vector<Pose>& poses = study->drive().ground_truth.poses;
    std::set<Cause> causes;
    for (const Failure& failure : diagnose(*study, result, threshold_of(result), job)) {
        const bool is_late = failure.cause == Cause::not_shortlisted;
        if (!is_late && failure.cause != Cause::outranked) continue;
        if (!causes.insert(failure.cause).second && failure.query != 590) continue;
        const auto distance_to = [&](int scan) {
            return study->inspect(config, failure.query, scan).comparison.rank_by;
        };
        double best = HUGE_VAL;
        for (const int scan : result.database) {
            if (scan < failure.query - 30 &&
                place_distance_m(poses[failure.query], poses[scan], config.values) <= 10)
                best = std::min(best, distance_to(scan));
        }
        SCOPED_TRACE(failure.message);
        EXPECT_EQ(best < distance_to(failure.match), is_late);
        EXPECT_EQ(distance_to(failure.true_place), best);
    }
    EXPECT_EQ(causes.size(), 2);
}

TEST(Evidence, EachRemarkNamesItsScansAndItsPose) {
    const PairEvidence evidence{.other = 37,
                                .offset_m = 8,
                                .heading_deg = 170,
                                .of_query = {.structure_m2 = 500},
                                .of_other = {.structure_m2 = 500},
                                .reference_overlap = 0.21,
                                .aligned_overlap = 0.71};
    ASSERT_EQ(evidence.remarks().size(), 4);
    EXPECT_THAT(evidence.remarks(), testing::Each(mentions("query", "scan 37")));
    EXPECT_THAT(evidence.remarks().front(), mentions("Under the reference poses", "21 %"));
}

TEST(Evidence, MeasuresTiltBlockageAndSparseness) {
    const Cloud whole = joined(flat_ground(1.8F), random_structure(1));
    Cloud blocked = whole;
    std::erase_if(blocked,
                  [](const Point& p) { return p.x > 0 && p.y > 0 && std::hypot(p.x, p.y) > 5; });
    const Pose tilt(Eigen::AngleAxisd(to_radians(6), Eigen::Vector3d::UnitY()));
    ParameterValues settings;
    settings.set(kSensorHeight, 1.8);
    const auto evidence_of = [&](const Cloud& query) {
        return gather_evidence(prepare_scan(query, settings), prepare_scan(whole, settings), 0,
                               Pose::Identity(), {});
    };
    EXPECT_THAT(evidence_of(whole).remarks(), testing::IsEmpty());
    EXPECT_NEAR(evidence_of(blocked).of_query.blocked_deg, 90, 5);
    EXPECT_NEAR(evidence_of(transformed(whole, tilt)).of_query.tilt_deg.value_or(0), 6, 0.5);
    EXPECT_THAT(evidence_of(flat_ground(1.8F)).remarks(),
                testing::Contains(mentions("0 m² of structure")));
}

TEST(Diagnosis, EveryFailureOfARealDriveHasAVerdict) {
    SKIP_WITHOUT_REAL_DATA();
    const Drive drive = read_drive({real_data("nclt-campus")});
    Job job;
    Study study(drive, std::nullopt, {}, job);
    const Result result = study.run(study.resolve(user_config_of("scan-context", "auto", {})), job);
    std::set<int> open = queries_with(Outcome::missed, result);
    open.merge(queries_with(Outcome::false_loop, result));
    ASSERT_GT(open.size(), 20);
    const std::vector<Failure> failures = diagnose(study, result, threshold_of(result), job);
    for (const Failure& failure : failures) {
        EXPECT_THAT(failure.message, testing::ContainsRegex("[0-9].*\\.$"));
        open.erase(failure.query);
        if (const Loop& loop = *result.loop_of(failure.query);
            failure.evidence && failure.evidence->other == loop.match) {
            EXPECT_DOUBLE_EQ(failure.evidence->offset_m, loop.offset_m);
        }
    }
    EXPECT_THAT(open, testing::IsEmpty());
}

}  // namespace
}  // namespace loopscope::test
