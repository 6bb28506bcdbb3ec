# GitHub's own actions are taken by their major version. Any other must be pinned to a commit.
rules:
  unpinned-uses:
    config:
      policies:
        actions/*: ref-pin
