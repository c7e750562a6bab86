#pragma once

#include "core/io/models/mps.hpp"
#include "core/io/text_file.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/files.hpp"

namespace ipmscope::test {

inline Model exampleModel(const std::string& name) {
    return parseMps(readText(projectFile("resources/examples/" + name)));
}

inline Prepared prepareModel(const Model& model, const Options& options = {}) {
    return prepare(Request{"model", {{"file", "made.mps"}}}.with(options),
                   std::make_shared<Dataset>(datasetOf(model)));
}

inline Run solveModel(const Model& model, const Options& options = {}) {
    const Prepared prepared = prepareModel(model, options);
    Run run{prepared.setup};
    record(prepared, {}, [&](RunEvent event) { run.apply(std::move(event)); });
    return run;
}

inline bool isClaim(Status status) {
    return status == Status::Optimal || status == Status::PrimalInfeasible || status == Status::DualInfeasible;
}

}  // namespace ipmscope::test
