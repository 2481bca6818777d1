#include "core/io/scans/carmen_log.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

constexpr double kFarthestPoseM = 1e8;
constexpr double kLatestStampS = 4e9;
constexpr float kSickNoReturnM = 80;

/// The words of one line, read one after another.
class Words {
public:
    Words(Lines::Line line, const std::filesystem::path& file)
        : words_(split_words(line.text)), line_(line.number), file_(file) {}

    std::string_view kind() const { return words_.empty() ? "" : words_[0]; }
    std::size_t left() const { return words_.size() - next_; }
    std::string_view word() { return left() > 0 ? words_[next_++] : ""; }

    InputError damaged(const std::string& problem) const {
        return {file_, line_, fmt::format("this {} line {}.", kind(), problem)};
    }

    double number(double limit = NAN) {
        if (left() == 0) throw damaged("is cut off");
        const std::string_view text = word();
        const std::optional<double> value = parse_typed_number(text);
        if (!value || (!std::isnan(limit) && !(std::abs(*value) <= limit)))
            throw damaged(fmt::format("has {} where a number belongs", excerpt(text)));
        return *value;
    }

    /// Values behind their count.
    std::vector<float> list() {
        const double count = number();
        if (!(count >= 0 && count <= static_cast<double>(left()) && count == std::floor(count)))
            throw damaged("has fewer values than it counts");
        std::vector<float> values(static_cast<std::size_t>(count));
        for (float& value : values) value = static_cast<float>(std::clamp(number(), -1e9, 1e9));
        return values;
    }

    Pose pose() {
        return to_pose({number(kFarthestPoseM), number(kFarthestPoseM), to_degrees(number(1e6))});
    }

private:
    std::vector<std::string_view> words_;
    std::size_t next_ = 1;
    std::size_t line_;
    const std::filesystem::path& file_;
};

/// These lines give no angles. SICK's usual counts span 180°, and 400 or 401 rays span 100°.
LaserRays read_old_rays(Words& words, double stated_step_deg, CarmenStream& stream) {
    LaserRays rays{.ranges_m = words.list()};
    const auto steps = static_cast<double>(rays.ranges_m.size() - rays.ranges_m.size() % 2);
    double view_deg = steps == 400 ? 100 : 180;
    if (steps != 180 && steps != 360) {
        const bool is_stated = stated_step_deg > 0 && stated_step_deg * steps <= 360;
        if (is_stated) view_deg = stated_step_deg * steps;
        stream.has_guessed_angles |= !is_stated;
    }
    rays.first_rad = to_radians(-view_deg / 2);
    rays.step_rad = to_radians(view_deg / std::max(steps, 1.0));
    std::ranges::replace_if(
        rays.ranges_m, [](float range_m) { return range_m >= kSickNoReturnM; }, HUGE_VALF);
    return rays;
}

LaserRays read_robot_rays(Words& words) {
    words.number();  // This is the laser's type.
    LaserRays rays{.first_rad = words.number(2 * kPi)};
    words.number();  // This is the field of view, which the step and the count give again.
    rays.step_rad = words.number(1);
    const double max_m = words.number();
    words.number();  // These are the accuracy and the remission mode.
    words.number();
    rays.ranges_m = words.list();
    rays.intensities = words.list();
    std::ranges::replace_if(
        rays.ranges_m, [&](float range_m) { return max_m > 0 && range_m >= max_m; }, HUGE_VALF);
    return rays;
}

/// After the two poses come a robot's speeds and margins, if any, and then a stamp, a host and the
/// logger's time. Old logs end sooner.
void read_line(Words& words, double stated_step_deg, CarmenStream& stream) {
    constexpr std::size_t kEnding = 3;
    constexpr std::size_t kRobotValues = 5;
    const bool is_old = !words.kind().starts_with("ROBOT");
    LaserRays rays =
        is_old ? read_old_rays(words, stated_step_deg, stream) : read_robot_rays(words);
    const Pose laser = words.pose();
    words.pose();
    if (words.left() > kEnding + (is_old ? 0 : kRobotValues))
        throw words.damaged("has more values than it counts");
    while (words.left() > kEnding) words.number();
    if (words.left() == kEnding)
        stream.stamps_ns.push_back(std::llround(1e9 * words.number(kLatestStampS)));
    stream.scans.push_back(std::move(rays));
    stream.odometry.push_back(laser);
}

/// No return is written as the scanner's greatest range, whatever that is. It shows as more rays in
/// the last hundredth of the ranges than in the whole tenth before.
void drop_greatest_range(std::vector<LaserRays>& scans) {
    float top_m = 0;
    for (const LaserRays& rays : scans) {
        for (const float range_m : rays.ranges_m)
            top_m = std::max(top_m, std::isfinite(range_m) ? range_m : 0);
    }
    const auto is_top = [&](float range_m) { return range_m >= 0.99F * top_m && range_m <= top_m; };
    std::ptrdiff_t excess = -std::ssize(scans) / 100 - 1;
    for (const LaserRays& rays : scans) {
        for (const float range_m : rays.ranges_m)
            excess += is_top(range_m) ? 1 : range_m >= 0.9F * top_m && range_m < top_m ? -1 : 0;
    }
    if (excess <= 0) return;
    for (LaserRays& rays : scans) std::ranges::replace_if(rays.ranges_m, is_top, HUGE_VALF);
}

}  // namespace

std::map<std::string, CarmenStream> parse_carmen_log(std::string_view text,
                                                     const std::filesystem::path& file, Job& job) {
    constexpr int kKibibyteBits = 10;
    constexpr std::array<std::string_view, 4> kKinds = {"FLASER", "RLASER", "ROBOTLASER1",
                                                        "ROBOTLASER2"};
    std::map<std::string, CarmenStream> streams;
    double stated_step_deg = 0;
    for (const Lines::Line line : Lines(text, file)) {
        Words words(line, file);
        if (words.kind() == "PARAM" && words.word() == "laser_front_laser_resolution")
            stated_step_deg = parse_typed_number(words.word()).value_or(0);
        if (std::ranges::count(kKinds, words.kind()) == 0) continue;
        job.throw_if_cancelled();
        job.report({"Reading the log, in KiB",
                    static_cast<std::size_t>(line.text.data() - text.data()) >> kKibibyteBits,
                    text.size() >> kKibibyteBits});
        CarmenStream& stream = streams[std::string(words.kind())];
        try {
            read_line(words, stated_step_deg, stream);
        } catch (const InputError& error) {
            stream.failures.emplace_back(error.what());
        }
    }
    for (auto& [kind, stream] : streams) {
        drop_greatest_range(stream.scans);
        if (stream.stamps_ns.size() != stream.scans.size()) stream.stamps_ns.clear();
    }
    return streams;
}

}  // namespace loopscope
