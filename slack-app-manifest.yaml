# Paste at https://api.slack.com/apps under "Create New App", "From a manifest". See docs/slack.md.
display_information:
  name: boot-payload
  description: Reads the channels that it is invited to, for your agents' memory.
features:
  bot_user:
    display_name: boot-payload
oauth_config:
  scopes:
    bot:
      - channels:history
      - channels:read
      - groups:history
      - groups:read
      - users:read
      # For direct and group messages:
      # - im:history
      # - im:read
      # - mpim:history
      # - mpim:read
      # For `review.channel` and briefings:
      # - chat:write
