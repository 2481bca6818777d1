#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/tuning/search.h"

namespace loopscope {

/// Finished trials on disk, a file each, so that a search can be resumed and any number of
/// processes can share it.
class TrialStore {
public:
    /// Searches that differ get folders of their own within `folder`. The search must outlive the
    /// store.
    TrialStore(const std::filesystem::path& folder, const Search& search);

    const std::filesystem::path& folder() const { return folder_; }

    /// None if it has not been run, or if its file is damaged.
    std::optional<Trial> find(int number) const;
    void keep(const Trial& trial) const;

private:
    std::filesystem::path file_of(int number) const;

    std::filesystem::path folder_;
    const Search& search_;
};

/// Makes the plan's search. If `folder` has no trials of it, but has those that the same command
/// stored under an earlier edition of the presets, it makes that search instead, so that none is
/// lost.
Search search_to_resume(SearchPlan plan, const std::filesystem::path& folder);

/// A row for each trial.
std::string trials_csv(const Search& search, const std::vector<Trial>& trials);

}  // namespace loopscope
