#pragma once

#include <QWidget>

#include "ui/session/session.h"

namespace loopscope::ui {

/// What the File menu does for methods in Python.
class MethodCommands {
public:
    MethodCommands(Session& session, QWidget* window) : session_(session), window_(window) {}

    /// Takes up the interpreter that was last chosen in the window.
    static void recall_interpreter();

    /// Makes the file the method. With no drive open, it opens the sample to try it on.
    void use(const std::filesystem::path& file);

    // These ask with a dialog.
    void choose_method();
    void make_method();
    void choose_interpreter();

private:
    Session& session_;
    QWidget* window_;
};

}  // namespace loopscope::ui
