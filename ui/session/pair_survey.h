#pragma once

#include "ui/session/compare_session.h"
#include "ui/session/inspector.h"

namespace loopscope::ui {

/// Inspects the selected pair under each ticked contender, while it is being watched.
class PairSurvey : public QObject {
    Q_OBJECT

public:
    struct Opinion {
        CompareSession::Entry entry;
        std::shared_ptr<const PairInspection> pair;  // It may be an earlier pair, or null.
        bool is_current = false;
        QString failure;
    };

    PairSurvey(Inspector& inspector, CompareSession& comparison);

    Inspector& inspector() const { return inspector_; }
    CompareSession& comparison() const { return comparison_; }

    /// This is empty unless a pair is selected.
    const std::vector<Opinion>& opinions() const { return opinions_; }

    void set_watched(bool watched);
    bool is_busy() const { return runner_.is_busy(); }

signals:
    void changed();

private:
    struct Inspection {
        std::string key;
        std::shared_ptr<const PairInspection> pair;
        QString failure;
    };

    void refresh();
    void start(const QString& label, const std::string& key, const ResolvedConfig& config,
               const ScanPair& scans);

    Inspector& inspector_;
    CompareSession& comparison_;
    std::vector<Opinion> opinions_;
    std::map<QString, Inspection>
        inspections_;  // This holds each contender's latest, by its settings.
    bool watched_ = false;
    JobRunner runner_;
};

}  // namespace loopscope::ui
