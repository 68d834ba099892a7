namespace Nanowatt.Cli;

internal enum ExitCode
{
    Done = 0,

    /// <summary>A requirement or a published figure was missed.</summary>
    Missed = 1,

    /// <summary>Bad usage or input.</summary>
    BadInput = 2,

    /// <summary>Stopped by Ctrl-C, as a shell reports it.</summary>
    Interrupted = 130,
}
