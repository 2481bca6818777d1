#include "core/pipeline/store/scan_store.h"

#include "core/base/disk_cache.h"
#include "core/base/error.h"
#include "core/base/packing.h"
#include "core/base/stopwatch.h"
#include "core/io/drives/scan.h"
#include "core/pipeline/store/fingerprint.h"

namespace loopscope {

ScanStore::ScanStore(Drive drive, bool is_map, const CacheBudget& budget)
    : drive_(std::move(drive)),
      is_map_(is_map),
      disk_(budget.disk),
      fingerprint_(disk_ ? fingerprint_of(drive_) : ""),
      first_load_bytes_(budget.scan_bytes / 16),
      was_loaded_(drive_.scans.size()),
      loaded_(budget.scan_bytes),
      described_(budget.descriptor_bytes) {}

std::shared_ptr<const ScanStore::Loaded> ScanStore::load(const Key& key,
                                                         const ParameterValues& values) {
    if (auto cached = loaded_.find(key)) return cached;
    Scan scan = source_.read(key.first, values);
    const Stopwatch stopwatch;
    auto loaded = std::make_shared<Loaded>(
        prepare_scan(std::move(scan.cloud), values, source_.up(key.first, values)), scan.dropped);
    loaded->scan.number = key.first;
    loaded->scan.of_map = is_map_;
    loaded->time_ms = stopwatch.elapsed_ms();
    // Many runs need each scan only once, and filling memory with them takes longer than reading.
    if (was_loaded_[key.first].exchange(true) || loaded_.spent() < first_load_bytes_)
        loaded_.insert(key, loaded, loaded->scan.bytes());
    return loaded;
}

TrainingScans ScanStore::training_scans(const ResolvedConfig& config) {
    const auto scan = [this, key = config.key(Stage::preprocess), values = config.values](
                          std::size_t number) -> std::shared_ptr<const PreparedScan> {
        try {
            const auto loaded = load({static_cast<int>(number), key}, values);
            return {loaded, &loaded->scan};
        } catch (const InputError&) {
            return nullptr;  // the run reports it, if it is a keyframe
        }
    };
    return {drive_.name, drive_.scans.size(), scan};
}

ScanStore::Reader::Reader(ScanStore& store, const ResolvedConfig& config, const Method& method,
                          const std::string& disk_key)
    : store_(store),
      method_(method),
      values_(config.values),
      prepare_key_(config.key(Stage::preprocess)),
      describe_key_(config.key(Stage::describe)),
      disk_key_(disk_key.empty() ? "" : hash_of(disk_key + describe_key_)) {}

std::shared_ptr<const PreparedScan> ScanStore::Reader::prepared(int scan) const {
    const auto loaded = store_.load({scan, prepare_key_}, values_);
    return {loaded, &loaded->scan};
}

DescribedScanPointer ScanStore::Reader::keep_in_memory(int scan, DescribedScan made) const {
    auto description = std::make_shared<const DescribedScan>(std::move(made));
    store_.described_.insert({scan, describe_key_}, description,
                             description->descriptor->bytes() + 2 * describe_key_.size());
    return description;
}

void ScanStore::Reader::keep_on_disk(int scan, const DescribedScan& made) const {
    const std::string bytes = disk_key_.empty() ? "" : method_.serialise(*made.descriptor);
    if (!bytes.empty())
        store_.disk_->store(disk_key_ + std::to_string(scan),
                            pack(bytes, made.T_level_sensor, made.dropped_points, made.time_ms));
}

DescribedScanPointer ScanStore::Reader::find(int scan) const {
    if (auto cached = store_.described_.find({scan, describe_key_})) return cached;
    const auto kept =
        disk_key_.empty() ? std::nullopt : store_.disk_->find(disk_key_ + std::to_string(scan));
    if (!kept) return nullptr;
    DescribedScan made;
    std::string bytes;
    unpack(*kept, bytes, made.T_level_sensor, made.dropped_points, made.time_ms);
    made.descriptor = method_.deserialise(bytes);
    return keep_in_memory(scan, std::move(made));
}

std::vector<DescribedScanPointer> ScanStore::Reader::described(std::span<const int> scans) const {
    std::vector<DescribedScanPointer> descriptions(scans.size());
    std::vector<std::pair<std::size_t, std::shared_ptr<const Loaded>>> due;
    std::vector<const PreparedScan*> batch;
    for (std::size_t i = 0; i < scans.size(); ++i) {
        try {
            descriptions[i] = find(scans[i]);
            if (descriptions[i]) continue;
            batch.push_back(
                &due.emplace_back(i, store_.load({scans[i], prepare_key_}, values_)).second->scan);
        } catch (const InputError& error) {
            descriptions[i] =
                std::make_shared<const DescribedScan>(DescribedScan{.failure = error.what()});
        }
    }
    if (batch.empty()) return descriptions;
    const Stopwatch stopwatch;
    const std::vector<DescriptorPointer> descriptors = method_.describe_each(batch);
    const double each_ms = stopwatch.elapsed_ms() / static_cast<double>(batch.size());
    for (std::size_t next = 0; const auto& [i, loaded] : due) {
        descriptions[i] =
            keep_in_memory(scans[i], {descriptors[next++], "", loaded->scan.T_level_sensor,
                                      loaded->dropped_points, loaded->time_ms + each_ms});
        keep_on_disk(scans[i], *descriptions[i]);
    }
    return descriptions;
}

}  // namespace loopscope
