namespace Pdes.Transport.Mpi;

/// <summary>
/// Tells a task of a job step from a program that only has the step's variables, as all that a task starts does.
/// </summary>
static class SlurmStep
{
    const string TaskVariable = "SLURM_TASK_PID";

    /// <summary>Whether srun started this very process.</summary>
    public static bool IsTask(Func<string, string?> environment) =>
        environment(TaskVariable) == $"{Environment.ProcessId}";

    /// <summary>Whether this process was typed into the shell of <c>srun --pty bash</c>, and so has no peers.</summary>
    public static bool IsTypedIntoShell(Func<string, string?> environment)
    {
        bool hasTerminal = environment("SLURM_PTY_PORT") is not null && environment("SLURM_PROCID") is null or "0";
        if (!hasTerminal || IsTask(environment)) return false;

        // A step started from that shell has the terminal's variable too, but its tasks run a script or a command.
        return ArgumentsOf(environment(TaskVariable)).All(argument => argument.StartsWith('-'));
    }

    static IEnumerable<string> ArgumentsOf(string? processId)
    {
        if (processId is null || Seat.TryRead($"/proc/{processId}/cmdline") is not { } commandLine) return [];
        return commandLine.Split('\0', StringSplitOptions.RemoveEmptyEntries).Skip(1);
    }
}
