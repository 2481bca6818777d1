#pragma once

#include <QWidget>

#include "core/config/user_methods.h"

namespace loopscope::ui {

/// While this lives, Python that a file names runs only if the user agrees in a dialog. A method
/// that is slow to load gets a dialog that can cancel it.
class AskingForCode : public NamedCode {
public:
    explicit AskingForCode(QWidget* parent);
};

}  // namespace loopscope::ui
