using Pdes.Kernel;

namespace Pdes.Hosting.Ranks;

/// <summary>A thread that ends the process when a stop is wanted and a handler of this rank does not return.</summary>
sealed class Watchdog : IDisposable
{
    readonly HandlerProbe probe = new();
    readonly ManualResetEventSlim done = new(initialState: false, spinCount: 0);
    readonly Thread thread;

    /// <summary>Watches the calling thread.</summary>
    public Watchdog(StopRequest stop, Action<string> warn, Action<string> end)
    {
        var timer = new HandlerTimer(warn, end);
        thread = new(Watch) { IsBackground = true, Name = nameof(Watchdog) };
        thread.Start();

        void Watch()
        {
            while (!done.Wait(TimeSpan.FromSeconds(1))) timer.CountSecond(probe.Look(), stop.WantsStop);
        }
    }

    public void Dispose()
    {
        done.Set();
        thread.Join();
        done.Dispose();
        probe.Dispose();
    }
}
