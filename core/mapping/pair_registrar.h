#pragma once

#include <map>
#include <mutex>

#include "core/base/lru_cache.h"
#include "core/mapping/consistency/loop_candidate.h"

namespace loopscope {

/// Registrations by their pair and their starting pose, for one set of scans and options. Any
/// number of threads may share it.
class RegistrationMemo {
public:
    /// `compute` runs without a lock.
    std::optional<Registration> find_or_make(
        const std::string& key, const std::function<std::optional<Registration>()>& compute);

    std::size_t size() const;

    std::string serialise() const;
    void deserialise(std::string_view bytes);

private:
    mutable std::mutex mutex_;
    std::map<std::string, std::optional<Registration>> entries_;
};

/// Registers pairs of scans on any number of threads, and reuses each scan's tree.
class PairRegistrar {
public:
    /// It throws InputError for a scan that cannot be read.
    using Loader = std::function<std::shared_ptr<const PreparedScan>(int scan)>;

    /// The memo must outlive the registrar.
    PairRegistrar(Loader load, RegistrationOptions options, RegistrationMemo& memo)
        : load_(std::move(load)), options_(std::move(options)), memo_(memo) {}

    /// Sets the candidate's registration, unless a scan cannot be read. With `only_if_distinct`, a
    /// pair that fails a quick look is left unregistered. See register_pair() for `open_m`.
    void register_candidate(LoopCandidate& candidate, const Job& job, bool only_if_distinct = false,
                            double open_m = 0);

private:
    static constexpr std::size_t kScanCacheBytes = std::size_t{100} << 20;

    std::shared_ptr<const RegistrationScan> scan(int number);

    Loader load_;
    RegistrationOptions options_;
    RegistrationMemo& memo_;
    LruCache<int, RegistrationScan> scans_{kScanCacheBytes};
};

}  // namespace loopscope
