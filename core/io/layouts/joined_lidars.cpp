#include "core/io/layouts/joined_lidars.h"

#include <fmt/format.h>
#include <algorithm>

#include "core/base/error.h"
#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/geometry/deskew.h"

namespace loopscope {
namespace {

/// One sensor's messages, in the order of recording.
using Sweeps = std::vector<CloudMessage>;

std::string name_of_sensor(const Sweeps& sweeps) {
    return fmt::format("{} in the frame {}", sweeps[0].topic->name,
                       excerpt(sweeps[0].header.frame));
}

/// A frame that is only renamed on the way, or misread in a damaged message, is no other sensor.
std::vector<Sweeps> split_into_sensors(const std::vector<CloudMessage>& clouds) {
    constexpr std::size_t kMaxMessagesASwitch = 12;
    std::vector<Sweeps> sensors;
    for (auto first = clouds.begin(); first != clouds.end();) {
        const auto end = std::find_if(first, clouds.end(), [&](const CloudMessage& cloud) {
            return cloud.topic != first->topic;
        });
        std::map<std::string, Sweeps> by_frame;
        std::size_t switches = 0;
        for (auto cloud = first; cloud != end; ++cloud) {
            if (cloud->header.frame.empty()) continue;
            by_frame[cloud->header.frame].push_back(*cloud);
            switches += cloud != first && !cloud[-1].header.frame.empty() &&
                                cloud[-1].header.frame != cloud->header.frame
                            ? 1
                            : 0;
        }
        if (switches > 2 &&
            switches * kMaxMessagesASwitch >= static_cast<std::size_t>(end - first)) {
            for (auto& [frame, sweeps] : by_frame) sensors.push_back(std::move(sweeps));
        } else {
            sensors.emplace_back(first, end);
        }
        first = end;
    }
    return sensors;
}

/// How far the sensor's clock is ahead of the recorder's.
std::int64_t lead_ns(const Sweeps& sweeps) {
    std::vector<std::int64_t> leads_ns;
    for (const CloudMessage& sweep : sweeps)
        leads_ns.push_back(sweep.header.stamp_ns - sweep.place.time_ns);
    return median(std::move(leads_ns));
}

double period_s(const Sweeps& sweeps) {
    std::vector<double> steps_s;
    for (std::size_t i = 1; i < sweeps.size(); ++i)
        steps_s.push_back(
            static_cast<double>(sweeps[i].place.time_ns - sweeps[i - 1].place.time_ns) / 1e9);
    return median(std::move(steps_s));
}

/// Adds the sensor's sweeps to the scans, and says in words how that went.
std::string add_sensor(const Sweeps& leading, Sweeps sweeps, const TfTree& tf,
                       std::vector<JoinedScan>& scans) {
    constexpr double kOtherClockS = 0.5;
    constexpr double kMaxDelayPeriods = 0.6;
    double offset_s =
        static_cast<double>(lead_ns(sweeps)) / 1e9 - static_cast<double>(lead_ns(leading)) / 1e9;
    if (std::abs(offset_s) < kOtherClockS) offset_s = 0;
    const double max_delay_s =
        kMaxDelayPeriods * std::max({period_s(leading), period_s(sweeps), 1e-3});
    std::ranges::stable_sort(sweeps, {},
                             [](const CloudMessage& sweep) { return sweep.header.stamp_ns; });
    std::vector<double> delays_s;
    for (JoinedScan& scan : scans) {
        const MessageHeader header = scan[0].message.header;
        const auto delay_s = [&](const CloudMessage& sweep) {
            return static_cast<double>(sweep.header.stamp_ns - header.stamp_ns) / 1e9 - offset_s;
        };
        auto nearest = std::ranges::lower_bound(sweeps, 0.0, {}, delay_s);
        if (nearest == sweeps.end() ||
            (nearest != sweeps.begin() && -delay_s(nearest[-1]) < delay_s(*nearest)))
            --nearest;
        const auto T_scan_part = tf.between(header.frame, nearest->header.frame, header.stamp_ns);
        if (!T_scan_part || std::abs(delay_s(*nearest)) > max_delay_s) continue;
        scan.push_back({*nearest, *T_scan_part, delay_s(*nearest)});
        delays_s.push_back(std::abs(delay_s(*nearest)));
    }
    return fmt::format(
        "{} is joined to {} of the {} of {}, typically {:.0f} ms apart{}.", name_of_sensor(sweeps),
        with_commas(delays_s.size()), counted(scans.size(), "scan"), name_of_sensor(leading),
        1000 * median(delays_s),
        offset_s == 0 ? "" : ", by the times of recording, since their clocks differ");
}

/// Puts a part's times, in whatever unit and from whatever start, into seconds from the scan's
/// stamp.
void to_seconds(std::span<double> times, double delay_s) {
    if (times.empty()) return;
    const auto [first, last] = std::ranges::minmax(times);
    const double scale = last > first ? sweep_duration_s(last - first) / (last - first) : 0;
    for (double& time : times) time = delay_s + scale * (time - first);
}

}  // namespace

std::vector<JoinedScan> join_lidars(const BagContent& content, const fs::path& bag,
                                    std::vector<std::string>& warnings) {
    const std::vector<Sweeps> sensors = split_into_sensors(content.clouds);
    const Sweeps& leading = sensors[0];
    std::vector<JoinedScan> scans;
    for (const CloudMessage& sweep : leading) scans.push_back({{sweep}});
    for (const Sweeps& sweeps : std::span(sensors).subspan(1)) {
        const std::string unlinked = fmt::format("tf does not link {} to {}",
                                                 name_of_sensor(sweeps), name_of_sensor(leading));
        if (content.tf.between(leading[0].header.frame, sweeps[0].header.frame, 0)) {
            warnings.push_back(bag.filename().string() + ": " +
                               add_sensor(leading, sweeps, content.tf, scans));
        } else if (sweeps[0].topic == leading[0].topic) {
            warnings.push_back(
                fmt::format("{}: {}, so only the latter is read. Record /tf_static to join them.",
                            bag.filename().string(), unlinked));
        } else {
            throw InputError(bag, unlinked + ". Record /tf_static, or name one topic.");
        }
    }
    return scans;
}

Cloud read_joined_scan(const Bag& bag, const JoinedScan& scan, std::size_t number,
                       const ScanFile& file) {
    Cloud cloud;
    for (const auto& [message, T_scan_part, delay_s] : scan) {
        const Topic& topic = *message.topic;
        ScanFile place = file;
        place.path =
            fmt::format("{}, message {} of {}", file.path.string(), number + 1, topic.name);
        const std::size_t timed = file.point_times != nullptr ? file.point_times->size() : 0;
        Cloud part = decode_cloud(bag.read(message.place), topic.type, topic.encoding, place);
        if (scan.size() == 1) return part;
        // Once it is moved, a missing return would no longer be all zero.
        std::ranges::replace_if(part, std::not_fn(is_valid_point), Point{NAN, NAN, NAN, 0});
        std::ranges::copy(transformed(std::move(part), T_scan_part), std::back_inserter(cloud));
        if (file.point_times != nullptr)
            to_seconds(std::span(*file.point_times).subspan(timed), delay_s);
    }
    return cloud;
}

}  // namespace loopscope
