#include "core/detector/check_record.h"

#include "core/base/byte_reader.h"

// A record is a list of doubles. For each keyframe, it holds its pose as a 3×4 matrix by rows, and
// its step's fault and two deviations. For each loop, it holds the query, the match, the pose, the
// overlap, the second-best peak's share and shift, and whether the loop is confirmed.

namespace loopscope {

std::string to_bytes(const CheckRecord& record) {
    std::vector<double> numbers;
    const auto put_pose = [&](const Pose& pose) {
        for (int i = 0; i < 12; ++i) numbers.push_back(pose(i / 4, i % 4));
    };
    const OdometryView odometry = record.view();
    for (int keyframe = 0; keyframe < std::ssize(record.poses); ++keyframe) {
        put_pose(record.poses[keyframe]);
        const UncertainStep doubt = odometry.doubt_at(keyframe);
        numbers.insert(numbers.end(),
                       {static_cast<double>(doubt.fault), doubt.deviation_m, doubt.deviation_rad});
    }
    for (const LoopCandidate& loop : record.loops) {
        const Registration fit = loop.registration.value_or(Registration());
        numbers.insert(numbers.end(),
                       {static_cast<double>(loop.query), static_cast<double>(loop.match)});
        put_pose(fit.T_match_query);
        numbers.insert(numbers.end(), {fit.overlap, fit.second_peak.share, fit.second_peak.shift_m,
                                       loop.is_anchor ? 1.0 : 0.0});
    }
    return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double)};
}

CheckRecord parse_check_record(std::string_view bytes, std::size_t keyframes,
                               const std::filesystem::path& file) {
    constexpr double kLargestNumber = 1e12;
    ByteReader reader(bytes, file);
    const auto number = [&] {
        const auto value = reader.number<double>();
        if (!(std::abs(value) < kLargestNumber)) throw reader.damaged();
        return value;
    };
    const auto index_below = [&](double end) {
        const double value = number();
        if (value < 0 || value >= end) throw reader.damaged();
        return static_cast<int>(value);
    };
    const auto pose = [&] {
        std::array<double, 12> rows{};
        std::ranges::generate(rows, number);
        const std::optional<Pose> read = pose_from_rows(rows);
        if (!read) throw reader.damaged();
        return *read;
    };
    CheckRecord record;
    for (int keyframe = 0; std::cmp_less(keyframe, keyframes); ++keyframe) {
        record.poses.push_back(pose());
        const UncertainStep doubt{keyframe, static_cast<StepFault>(index_below(4)), number(),
                                  number()};
        if (keyframe == 0) record.is_cloud = doubt.fault == StepFault::exact;
        if (keyframe > 0 && (doubt.deviation_m > 0 || doubt.fault == StepFault::lost))
            record.uncertain_steps.push_back(doubt);
    }
    while (reader.offset() < bytes.size()) {
        LoopCandidate& loop = record.loops.emplace_back();
        loop.query = index_below(static_cast<double>(keyframes));
        loop.match = index_below(loop.query);
        loop.registration = Registration{pose(), number(), {number(), number()}};
        loop.is_anchor = number() != 0;
    }
    return record;
}

}  // namespace loopscope
