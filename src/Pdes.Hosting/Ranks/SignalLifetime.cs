using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Extensions.Hosting;

namespace Pdes.Hosting.Ranks;

/// <summary>
/// The first SIGINT, SIGTERM or SIGUSR1 asks the run to stop at a whole model time. A later one ends the process at
/// once.
/// </summary>
sealed class SignalLifetime(IHostApplicationLifetime application) : IHostLifetime, IDisposable
{
    const PosixSignal LinuxUserSignal = (PosixSignal)10;

    // A terminal and a launcher may both pass on the same key press.
    static readonly TimeSpan SamePress = TimeSpan.FromSeconds(1);

    readonly Stopwatch sinceFirst = new();
    PosixSignalRegistration[] registrations = [];

    public Task WaitForStartAsync(CancellationToken cancellationToken)
    {
        registrations = [Register(PosixSignal.SIGINT), Register(PosixSignal.SIGTERM)];

        // The one signal that every launcher passes on without killing its ranks soon after.
        if (OperatingSystem.IsLinux()) registrations = [.. registrations, Register(LinuxUserSignal)];
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>The same press may come again after a quick stop, while MPI is still closing.</summary>
    public void Dispose()
    {
        if (sinceFirst.IsRunning) _ = Task.Delay(SamePress).ContinueWith(_ => Unregister(), TaskScheduler.Default);
        else Unregister();
    }

    void Unregister()
    {
        foreach (PosixSignalRegistration registration in registrations) registration.Dispose();
    }

    PosixSignalRegistration Register(PosixSignal signal) => PosixSignalRegistration.Create(signal, Handle);

    void Handle(PosixSignalContext signal)
    {
        signal.Cancel = sinceFirst.Elapsed < SamePress || signal.Signal == LinuxUserSignal;
        sinceFirst.Start();
        application.StopApplication();
    }
}
