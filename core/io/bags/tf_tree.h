#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/io/bags/messages.h"
#include "core/io/poses/trajectory_file.h"

namespace loopscope {

/// The transforms between a robot's frames, over time.
class TfTree {
public:
    /// A frame keeps the first parent that it is given.
    void add(const StampedPose& transform, bool is_static);

    /// The frame, then its parent, and so on to the root.
    std::vector<std::string> ancestry(const std::string& frame) const;

    /// The frame whose own transform moves furthest; empty if none moves.
    std::string most_moving_frame() const;

    /// T_from_to at this time, if the two are in one tree.
    std::optional<Pose> between(const std::string& from, const std::string& to,
                                std::int64_t stamp_ns) const;

    /// The frame's poses in one of its ancestors, at the times of the link between them that moves
    /// furthest. Empty if none moves.
    Trajectory trajectory(const std::string& ancestor, const std::string& frame) const;

private:
    struct Link {
        std::string parent;
        std::map<std::int64_t, Pose> poses;  // by stamp

        Pose at(std::int64_t stamp_ns) const;
        double travel_m() const;
    };

    Pose in_root(const std::string& frame, std::int64_t stamp_ns) const;

    std::map<std::string, Link> links_;  // by child
};

}  // namespace loopscope
