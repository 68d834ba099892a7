namespace Nanowatt;

/// <summary>
/// Bad input or usage. The message names the place, the cause and the remedy, and is fit to show as it is.
/// </summary>
public sealed class NanowattException : Exception
{
    /// <summary>An error whose message is complete.</summary>
    public NanowattException(string message)
        : base(message) { }

    /// <summary>An error at a place: a file, a file and line, a flag or a block.</summary>
    public NanowattException(string place, string causeAndRemedy, Exception? inner = null)
        : base($"{place}: {causeAndRemedy}", inner) { }

    /// <summary>Reads something, and puts a place before any error.</summary>
    public static T At<T>(string place, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (NanowattException error)
        {
            throw new NanowattException(place, error.Message, error);
        }
    }

    /// <summary>Whether an exception is the input's or the file system's doing, and not a fault in Nanowatt.</summary>
    public static bool IsUserError(Exception error) =>
        error is NanowattException or IOException or UnauthorizedAccessException;
}
