using System.Diagnostics;
using Pdes.Transport.Mpi;

namespace Pdes.Hosting.Tests;

public sealed class LaunchTests
{
    [TestCase("PMI_SIZE=4 PMI_RANK=3 MPI_LOCALNRANKS=2", "Mpich 3 4")]
    [TestCase("PMI_SIZE=4 PMI_RANK=1 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=4", "Mpich/OpenMpi 1 4")]
    [TestCase("PMIX_RANK=1 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=4", "OpenMpi/Mpich 1 4")]
    [TestCase("OMPI_COMM_WORLD_SIZE=2 OMPI_COMM_WORLD_RANK=1", "OpenMpi 1 2")]
    [TestCase("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=2", " 2 4")]
    [TestCase("SLURM_NTASKS=4 SLURM_PROCID=0", null)]
    [TestCase("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 PMI_SIZE=4 SLURM_PTY_PORT=1", null)]
    [TestCase("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 SLURM_PTY_PORT=1 SLURM_TASK_PID=0", null)]
    [TestCase("HOME=x", null)]
    public void The_launcher_is_read_from_the_environment(string variables, string? expected)
    {
        Dictionary<string, string> environment = variables.Split(' ')
            .Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        string? detected = Launch.Detect(environment.GetValueOrDefault) is { } launch
            ? $"{string.Join('/', launch.Suits)} {launch.Rank} {launch.Size}"
            : null;
        Assert.That(detected, Is.EqualTo(expected));
    }

    [Test, Platform("Linux")]
    public void A_task_that_runs_a_command_is_no_shell_though_it_has_a_terminal()
    {
        using Process task = Process.Start("sleep", "60");
        try
        {
            var environment = new Dictionary<string, string>
            {
                ["SLURM_PTY_PORT"] = "1",
                ["SLURM_TASK_PID"] = $"{task.Id}",
            };
            Assert.That(() => SlurmStep.IsTypedIntoShell(environment.GetValueOrDefault), Is.False.After(5000, 10));
        }
        finally
        {
            task.Kill();
        }
    }

    [TestCase("doctor", "inside a Slurm step of 4 tasks")]
    [TestCase("run atm-no-room --threads 2", "on 2 threads")]
    public void A_command_in_a_shell_inside_a_job_step_runs_alone(string command, string expected)
    {
        Exit exit = InShellOfStep(command.Split(' '));
        Assert.That(exit.Code, Is.Zero, exit.Error);
        Assert.That(exit.Output, Does.Contain(expected));
    }

    [Test]
    public void A_script_of_every_task_does_not_start_copies_of_one_run()
    {
        Exit exit = InShellOfStep("run", "atm-no-room");
        Assert.That((exit.Code, exit.Output), Is.EqualTo((2, "")));
        Assert.That(exit.Error, Does.Contain("--threads N runs this process alone"));
    }

    static Exit InShellOfStep(params string[] arguments) => Child.Run(
        [Programs.Product, .. arguments],
        ("SLURM_STEP_NUM_TASKS", "4"), ("SLURM_PROCID", "0"), ("SLURM_TASK_PID", $"{Environment.ProcessId}"));
}
