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
    [TestCase("PMI_ID=2 PMI_PORT=a:1 MPI_LOCALNRANKS=3 SLURM_STEP_NUM_TASKS=2 PMI_SIZE=2", "Mpich 2 ")]
    [TestCase("PRTE_LAUNCHED=1 PMIX_RANK=5 SLURM_STEP_NUM_TASKS=2 SLURM_PROCID=1", "OpenMpi 5 ")]
    [TestCase("PALS_RANKID=1 PALS_LOCAL_SIZE=2", "Mpich/OpenMpi 1 ")]
    [TestCase("PALS_RANKID=1 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=4", "Mpich/OpenMpi 1 4")]
    [TestCase("PMI_RANK=1 PMI_SIZE=3", "Mpich/OpenMpi 1 3")]
    [TestCase("PMIX_RANK=1", "OpenMpi/Mpich 1 ")]
    [TestCase("PMIX_RANK=0 SLURM_STEP_NUM_TASKS=1", null)]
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

    [TestCase("Open MPI v4.1.6", false)]
    [TestCase("Open MPI v4.1.7rc1", true)]
    [TestCase("Open MPI v5.0.3", false)]
    [TestCase("Open MPI v5.0.11", true)]
    [TestCase("Open MPI v3.1.6", false)]
    [TestCase("Some MPI", false)]
    public void Only_a_mended_Open_MPI_is_trusted_with_calls_from_one_thread_at_a_time(string version, bool isMended) =>
        Assert.That(OpenMpiLibrary.HonoursSerialized(version), Is.EqualTo(isMended));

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
