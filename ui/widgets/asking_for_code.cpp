#include "ui/widgets/asking_for_code.h"

#include <QApplication>
#include <QElapsedTimer>
#include <QMessageBox>
#include <QProgressDialog>
#include <QPushButton>
#include <future>

#include "ui/style/text.h"

namespace loopscope::ui {
namespace {

bool asks_to_run(QWidget* parent, const std::filesystem::path& code) {
    QMessageBox box(
        QMessageBox::Warning, "Run this code?",
        qformat("What you are opening names this code:\n\n{}\n\nIt can do anything that "
                "you can. Run it only if you trust it.",
                code.string()),
        QMessageBox::NoButton, parent);
    box.setTextFormat(Qt::PlainText);
    const QPushButton* run = box.addButton("Run it", QMessageBox::AcceptRole);
    box.setDefaultButton(box.addButton("Do not run it", QMessageBox::RejectRole));
    box.exec();
    return box.clickedButton() == run;
}

void wait_for_loading(QWidget* parent, const std::function<void()>& load) {
    constexpr int kQuietMs = 500;
    Job job;
    std::future<void> loaded = std::async(std::launch::async, [&] {
        const Job::OnThisThread current(job);
        load();
    });
    std::optional<QProgressDialog> dialog;
    QElapsedTimer waited;
    waited.start();
    while (loaded.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) {
        if (!dialog && waited.elapsed() > kQuietMs) {
            dialog.emplace("Loading the method…", "Cancel", 0, 0, parent);
            dialog->setWindowTitle("Loopscope");
            dialog->setWindowModality(Qt::ApplicationModal);
            dialog->show();
        }
        QApplication::processEvents(dialog ? QEventLoop::AllEvents
                                           : QEventLoop::ExcludeUserInputEvents);
        if (dialog && !dialog->isVisible()) job.cancel();
    }
    try {
        loaded.get();
    } catch (const Cancelled&) {
        throw MethodError("The method was not loaded, since you cancelled that.");
    }
}

}  // namespace

AskingForCode::AskingForCode(QWidget* parent) {
    ask = [parent](const std::filesystem::path& code) {
        if (asks_to_run(parent, code)) return true;
        throw MethodError(code.string() + " was not run.");
    };
    wait_for = [parent](const std::function<void()>& load) { wait_for_loading(parent, load); };
}

}  // namespace loopscope::ui
