#pragma once

#include <atomic>

#include "core/base/lru_cache.h"
#include "core/config/resolved_config.h"
#include "core/evaluation/loop.h"
#include "core/io/drives/drive.h"
#include "core/pipeline/query_pipeline.h"
#include "core/pipeline/store/scan_source.h"

namespace loopscope {

class DiskCache;

struct CacheBudget {
    std::size_t scan_bytes = std::size_t{400} << 20;
    std::size_t descriptor_bytes = std::size_t{400} << 20;
    std::shared_ptr<DiskCache> disk;  // null keeps nothing for later runs
};

/// The per-scan stages of one drive (read, preprocess, describe), behind bounded caches.
class ScanStore {
public:
    /// Runs those stages under one configuration, on any number of threads. The store and the
    /// method must outlive it. Descriptors are cached on disk only if a `disk_key` names the model.
    class Reader {
    public:
        Reader(ScanStore& store, const ResolvedConfig& config, const Method& method,
               const std::string& disk_key = {});

        /// Throws InputError if the scan cannot be read.
        std::shared_ptr<const PreparedScan> prepared(int scan) const;

        /// Reports an unreadable scan in the result, so that it does not end a run.
        DescribedScanPointer described(int scan) const { return described({&scan, 1}).front(); }

        /// The method gets those that are not cached in one batch.
        std::vector<DescribedScanPointer> described(std::span<const int> scans) const;
        std::size_t batch_size() const { return method_.batch_size(); }

    private:
        DescribedScanPointer find(int scan) const;
        DescribedScanPointer keep_in_memory(int scan, DescribedScan made) const;
        void keep_on_disk(int scan, const DescribedScan& made) const;

        ScanStore& store_;
        const Method& method_;
        ParameterValues values_;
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
    TrainingScans training_scans(const ResolvedConfig& config);

    std::size_t cached_scan_bytes() const { return loaded_.spent(); }

private:
    using Key = std::pair<int, std::string>;

    struct Loaded {
        PreparedScan scan;
        std::size_t dropped_points = 0;
        double time_ms = 0;
    };

    std::shared_ptr<const Loaded> load(const Key& key, const ParameterValues& values);

    Drive drive_;
    bool is_map_;
    std::shared_ptr<DiskCache> disk_;
    std::string fingerprint_;
    ScanSource source_{drive_};
    std::size_t first_load_bytes_;  // Beyond this, a scan is kept only once it is needed again.
    std::vector<std::atomic<bool>> was_loaded_;
    LruCache<Key, Loaded> loaded_;
    LruCache<Key, DescribedScan> described_;
};

}  // namespace loopscope
