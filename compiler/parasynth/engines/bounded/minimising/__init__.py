"""From any correct machine to the smallest."""
