using Pdes.Kernel;

namespace Pdes.Hosting.Ranks;

/// <summary>
/// Judges how long a rank has been in one call of a handler. It counts looks and reads no clock, so the time for which
/// a process is suspended does not count.
/// </summary>
sealed class HandlerTimer(Action<string> warn, Action<string> end)
{
    public const int GraceSeconds = 10, SetUpGraceSeconds = 60, WarningSeconds = 60;

    HandlerCall? watched;
    int seconds, secondsSinceStop;
    bool hasWarned;

    public void CountSecond(HandlerCall? call, bool wantsStop)
    {
        if (call is not { } running || call != watched)
        {
            watched = call;
            seconds = 0;
            secondsSinceStop = 0;
            return;
        }

        seconds++;
        if (wantsStop) secondsSinceStop++;
        if (secondsSinceStop == (running.IsEvent ? GraceSeconds : SetUpGraceSeconds))
        {
            end(Describe(running, "The run could not stop in good order, and was ended."));
        }
        else if (seconds == WarningSeconds && !wantsStop && !hasWarned)
        {
            hasWarned = true;
            warn(Describe(running, "It may be in an endless loop."));
        }
    }

    string Describe(HandlerCall call, string consequence)
    {
        string type = ModelCode.NameOf(call.Kernel.TypeOf(call.Local));
        string text = $"{call}: its handler has not returned for {seconds} s (LP type {type}). {consequence}";
        return call.MayBePremature
            ? $"{text} Time Warp may have run this event too early, on a state that the model never reaches. "
                + "If --protocol sequential gets past this time, bound the handler's loops."
            : text;
    }
}
