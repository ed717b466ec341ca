<!-- Add to <daemons> in the BOINC project's config.xml. BOINC names a daemon's log, lock and pid
     files after its program, so these name their own, or another application's would clash.
     The scripts take BOINC's default arguments, since some versions drop any that are named. -->
<daemon>
    <cmd>script_validator --app ramanujan --credit_from_wu --init_script ramanujan_validate --compare_script ramanujan_compare</cmd>
    <output>ramanujan_validator.log</output>
    <pid_file>ramanujan_validator.pid</pid_file>
</daemon>
<daemon>
    <cmd>script_assimilator --app ramanujan --script ramanujan_assimilate</cmd>
    <output>ramanujan_assimilator.log</output>
    <pid_file>ramanujan_assimilator.pid</pid_file>
</daemon>
<daemon>
    <cmd>ramanujan_serve</cmd>
    <output>ramanujan_serve.log</output>
    <pid_file>ramanujan_serve.pid</pid_file>
</daemon>
