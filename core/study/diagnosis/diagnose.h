#pragma once

#include "core/study/diagnosis/failure.h"
#include "core/study/result.h"
#include "core/study/stages.h"

namespace loopscope {

/// Evidence does not depend on the threshold, so it is kept while that moves.
using EvidenceCache = LruCache<std::string, PairEvidence>;

struct DiagnosisInput {
    const StageContext& context;
    const Shortlists& shortlists;
    const Comparisons& comparisons;
    const Result& result;
    const Drive& drive;
    const Drive& database;
    double threshold;
    EvidenceCache& cache;
};

/// Every failure in the order of the drive, or only that of one query.
std::vector<Failure> diagnose(const DiagnosisInput& input, std::optional<int> only_query);

}  // namespace loopscope
