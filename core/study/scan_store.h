#pragma once

#include "core/base/lru_cache.h"
#include "core/evaluation/loop.h"
#include "core/io/drive.h"
#include "core/study/scan_source.h"
#include "core/study/setup.h"

namespace loopscope {

/// One scan after the describe stage.
struct Description {
    DescriptorPointer descriptor;  // null if the scan could not be read
    std::string failure;
    Pose T_level_sensor = Pose::Identity();
    std::size_t dropped_points = 0;
    double time_ms = 0;  // to preprocess and describe
};

using DescriptionPointer = std::shared_ptr<const Description>;

class DiskCache;

struct CacheBudget {
    std::size_t scan_bytes = std::size_t{400} << 20;
    std::size_t descriptor_bytes = std::size_t{400} << 20;
    std::shared_ptr<DiskCache> disk;  // null keeps nothing for later runs
};

/// The per-scan stages of one drive (read, preprocess, describe), behind bounded caches.
class ScanStore {
public:
    /// Runs those stages under one setup, on any number of threads. The store and the method must
    /// outlive it. Descriptions go on disk only if there is a `disk_key` that names the model.
    class Reader {
    public:
        Reader(ScanStore& store, const Setup& setup, const Method& method,
               const std::string& disk_key = {});

        /// Throws InputError if the scan cannot be read.
        std::shared_ptr<const PreparedScan> prepared(int scan) const;

        /// Reports an unreadable scan in the result, so that it does not end a run.
        DescriptionPointer described(int scan) const;

        Place place(int scan, const Descriptor& descriptor) const;

    private:
        Description describe(int scan) const;

        ScanStore& store_;
        const Method& method_;
        Settings values_;
        std::string prepare_key_;
        std::string describe_key_;
        std::string disk_key_;
    };

    ScanStore(Drive drive, bool is_map, const CacheBudget& budget);

    const Drive& drive() const { return drive_; }
    ScanSource& source() { return source_; }

    DiskCache* disk() const { return disk_.get(); }

    /// Changes with any of the drive's files, and with how they are read. Empty without a disk
    /// cache.
    const std::string& fingerprint() const { return fingerprint_; }

    /// The store must outlive the result.
    TrainingScans training_scans(const Setup& setup);

    std::size_t cached_scan_bytes() const { return loaded_.spent(); }

private:
    using Key = std::pair<int, std::string>;

    struct Loaded {
        PreparedScan scan;
        std::size_t dropped_points = 0;
        double time_ms = 0;
    };

    std::shared_ptr<const Loaded> load(const Key& key, const Settings& values);

    Drive drive_;
    bool is_map_;
    std::shared_ptr<DiskCache> disk_;
    std::string fingerprint_;
    ScanSource source_{drive_};
    LruCache<Key, Loaded> loaded_;
    LruCache<Key, Description> described_;
};

/// A method's estimate between the level frames, as one between the sensor frames.
PoseEstimate to_sensor_frames(const PlanarEstimate& estimate, const Pose& T_level_query,
                              const Pose& T_level_match);

}  // namespace loopscope
