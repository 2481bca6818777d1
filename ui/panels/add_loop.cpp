#include "ui/panels/add_loop.h"

#include <QMessageBox>
#include <QPushButton>

#include "ui/style/text.h"

namespace loopscope::ui {

void add_loop_after_asking(HandAlignment& hand, QWidget* parent) {
    if (const std::optional<LoopConflict> conflict = hand.conflict()) {
        QMessageBox box(
            QMessageBox::NoIcon, "Add this loop?",
            qformat("This loop {}.\n\nYour loop overrules the check and bends the map{}. "
                    "Look-alike places overlap well too.",
                    conflict->text(),
                    conflict->contradicted > 0 ? ", and those loops may be rejected" : ""),
            QMessageBox::Cancel, parent);
        box.setTextFormat(Qt::PlainText);
        const QPushButton* add = box.addButton("Add it anyway", QMessageBox::AcceptRole);
        box.setDefaultButton(QMessageBox::Cancel);
        box.exec();
        if (box.clickedButton() != add) return;
    }
    hand.add_loop();
}

}  // namespace loopscope::ui
