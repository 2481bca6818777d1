# Run as a script: writes OUT, which defines a hash of all that decides the core's results.
file(GLOB_RECURSE inputs ${ROOT}/core/* ${ROOT}/resources/models/*)
foreach(input ${inputs})
  file(SHA1 ${input} hash)
  string(APPEND hashes ${hash})
endforeach()
string(SHA1 stamp "${hashes}")
file(WRITE ${OUT} "namespace loopscope {\nextern const char* const kCoreStamp = \"${stamp}\";\n}\n")
