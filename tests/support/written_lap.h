#pragma once

#include <functional>

#include "core/io/drives/drive.h"
#include "tests/support/bag_writer.h"
#include "tests/support/layout_writer.h"
#include "tests/support/scratch.h"

namespace loopscope::test {

/// The first 40 scans of the block's lap, which take in a corner, for tests that write them in ways
/// of their own.
class WrittenLap : public testing::Test {
protected:
    using OfScan = std::function<std::string(std::size_t scan)>;

    static constexpr std::size_t kScans = 40;

    /// Writes each scan as PCD, under the name that `name` gives it.
    void write_scans(const OfScan& name) const;
    void write_numbered_scans(const std::string& folder = "scans") const;
    void write_stamped_scans() const;

    std::filesystem::path write_rows(const std::filesystem::path& name, const OfScan& row,
                                     const std::string& heading = "") const;

    /// Clouds on /points in this frame, each with the messages that `more` gives for it.
    std::vector<BagMessage> bag_messages(
        const std::string& frame,
        const std::function<std::vector<BagMessage>(std::size_t)>& more = {}) const;

    // Pieces of a row.
    static std::string seconds(std::size_t scan);
    std::string place(std::size_t scan) const;
    std::string xyzw(std::size_t scan) const;
    std::string wxyz(std::size_t scan) const;
    std::string euler(std::size_t scan) const;

    Drive open(const std::filesystem::path& name = {}) const;

    /// Expects the motion of these scans from the first, in whatever world.
    void expect_lap(const std::vector<Pose>& poses, double tolerance = 1e-3) const;

    Scratch scratch;
    PlainDrive lap = first_scans();

private:
    static PlainDrive first_scans();
};

}  // namespace loopscope::test
