#pragma once

#include <QLockFile>

#include "ui/session/session.h"

namespace loopscope::ui {

/// Keeps a copy of the project while it has unsaved labels. A copy that outlives its window is of
/// one that crashed.
class Recovery : public QObject {
    Q_OBJECT

public:
    explicit Recovery(Session& session);
    ~Recovery() override;

    /// The newest copy that a crashed window left; empty if there is none.
    static std::filesystem::path find_abandoned();
    static void discard(const std::filesystem::path& copy);

    /// Opens a copy's project as unsaved. The copy stays until that has worked.
    void recover(const Project& project, const std::filesystem::path& copy);

private:
    void update();

    Session& session_;
    std::filesystem::path copy_;
    QLockFile lock_;
    UserConfig copied_;
    std::filesystem::path recovering_;
    UserConfig recovered_;
};

}  // namespace loopscope::ui
